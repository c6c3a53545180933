"""Reports written to files."""
