"""Steps: a matrix in, a matrix out."""
