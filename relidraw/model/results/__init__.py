"""What an evaluation gives, and the names, units and definitions of its figures."""
