"""Things to do with lists and matrices that need no module: filter, merge and look."""
