"""The drawing surface that every drawn kind shares, and each kind's items in a sub-package."""
