"""Python programs that mscombo installs on request, each in an environment of its own."""
