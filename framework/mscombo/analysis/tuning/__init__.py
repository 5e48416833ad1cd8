"""Searching for better parameters of a workflow."""
