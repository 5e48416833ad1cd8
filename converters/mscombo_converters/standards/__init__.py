"""The community's exchange formats: OpenMS XML, APML, mzTab and SDRF."""
