"""Tables as people save them: the one reader and the one writer."""
