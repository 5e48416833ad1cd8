"""Raw LC-MS files."""
