"""The reader's steps: from bytes to a table of cells, and from its columns to numbers."""
