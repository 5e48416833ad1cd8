"""Statistics: a matrix and two groups in, a ranking out."""
