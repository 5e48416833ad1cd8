"""The Galaxy tool suite. One description of a tool gives its wrapper and runs its jobs."""
