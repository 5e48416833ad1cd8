"""Running workflows as a graph of cached tasks in worker processes."""
