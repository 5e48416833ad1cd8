"""Physical constants, in Da."""

PROTON_MASS = 1.007276466621
"""The mass of a proton, in Da."""
ISOTOPE_SPACING = 1.00335483507  # Carbon 13 less carbon 12.
MASS_PER_NUCLEON = 1.0005  # Of peptides, and nearly so of other organic molecules.
