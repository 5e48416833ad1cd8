"""Aligners: feature lists in, a matrix out."""
