"""What the readers of several kinds of file share."""
