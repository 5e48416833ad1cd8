"""The command line. It parses arguments, calls the API and prints."""

from mscombo.app.cli.app import main

__all__ = ["main"]
