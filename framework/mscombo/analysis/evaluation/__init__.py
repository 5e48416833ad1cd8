"""Differential expression, and how well tables and steps bring out known differences."""
