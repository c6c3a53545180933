"""The components of a diagram as a table: its columns, and the files that carry it."""
