"""Detectors: a run in, a feature list out."""
