"""Conversion rules between other tools' columns and our attributes (Hoekman et al. 2012)."""
