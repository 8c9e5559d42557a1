"""A point's history of stress and strain: superposed from stored steps, and reduced to a few signals."""
