"""The command line. It parses arguments, calls a command and turns errors into messages."""

from mscombo.app.cli.app import main

__all__ = ["main"]
