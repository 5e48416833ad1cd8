"""Numerical building blocks that several modules share."""
