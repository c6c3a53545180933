"""Results and their inputs as plain tables, and the files that need no Qt to write them."""
