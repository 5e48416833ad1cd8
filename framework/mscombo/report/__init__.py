"""Offline HTML pages. `page` and `drawing` are what all pages share."""
