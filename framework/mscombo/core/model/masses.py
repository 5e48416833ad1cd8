"""Physical constants, in Da."""

PROTON = 1.007276466621
ISOTOPE_SPACING = 1.00335483507
"""Carbon 13 less carbon 12."""
