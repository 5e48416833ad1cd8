"""Declaring modules, and finding the installed ones."""
