"""Relidraw beside its peers, in one run."""
