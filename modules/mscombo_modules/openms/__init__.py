"""What the wrappers of OpenMS algorithms share."""
