"""One file for each command, named like it. Its function's signature declares the options."""
