"""Whole programs of other labs, from raw runs to a matrix. Each has an environment of its own."""
