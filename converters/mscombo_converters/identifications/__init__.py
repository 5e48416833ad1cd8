"""The results of search engines. Each reader gives the best match of every spectrum."""
