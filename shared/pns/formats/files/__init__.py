"""Finding files, in folders and archives, and telling their format."""
