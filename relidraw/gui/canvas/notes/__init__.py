"""Text notes on the canvas."""
