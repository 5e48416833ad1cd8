"""Is this a good matrix, whatever its score? No module's code takes part in the answer."""
