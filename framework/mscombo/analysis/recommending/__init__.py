"""Which workflow is the best, found quickly: the runs to judge on, and a race on parts of them."""
