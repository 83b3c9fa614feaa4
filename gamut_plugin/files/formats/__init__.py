"""A reader, and for some a writer, for each format of picture. `files.registry` lists them."""
