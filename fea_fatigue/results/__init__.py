"""What a run found, as plain data that no longer needs its input."""
