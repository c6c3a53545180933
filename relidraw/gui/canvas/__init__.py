"""The drawing surface that every kind of graph shares, and each kind's items in a sub-package."""
