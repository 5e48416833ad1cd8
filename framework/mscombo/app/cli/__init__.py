"""The command line. It parses arguments, calls the API and prints."""

from mscombo.cli.app import main

__all__ = ["main"]
