"""Simulated spike-in studies, for which the truth is known."""
