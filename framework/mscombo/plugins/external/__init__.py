"""Command lines, declared in TOML files, as detectors and aligners."""
