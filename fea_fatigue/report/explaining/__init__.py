"""How the life of one node comes about, in tables that add up to it."""
