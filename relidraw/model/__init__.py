"""Diagrams, laws and evaluation. No Qt and no files."""
