"""Abundance profiles, their clusters and their likeness to targets (Mueller 2007, section 2.10)."""
