"""Estimates from the data that all modules share, such as tolerances and retention-time drift."""
