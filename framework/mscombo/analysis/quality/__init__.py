"""Quality control of a matrix, whatever aligner or program made it."""
