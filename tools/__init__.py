"""Scripts for working from a clone. They are not part of the installed package."""
