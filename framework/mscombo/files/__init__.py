"""Reading and writing files: recognition, our own formats, and tables as people save them."""
