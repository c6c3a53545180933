"""Edits of a whole graph, as the canvas offers them."""
