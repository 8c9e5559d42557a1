"""The searches for a critical plane. Each has a file, whose first lines say which measure it maximises."""
