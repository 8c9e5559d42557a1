"""From checked input, one `Problem`, to a table of damage for each method."""
