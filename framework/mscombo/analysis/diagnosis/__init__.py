"""Why a matrix loses spiked ions, and what ranks above them."""
