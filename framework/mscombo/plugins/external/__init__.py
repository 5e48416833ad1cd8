"""Command lines, declared in TOML files, as detectors, aligners and pipelines."""
