"""Text files and tables of numbers, as people and their programs save them."""
