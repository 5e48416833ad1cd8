"""Identifications: from search results to named features and rows."""
