"""Other programs' quantified peptides and proteins, read as matrices by conversion rules."""
