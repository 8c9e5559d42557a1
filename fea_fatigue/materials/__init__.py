"""Materials: their constants, life curves, estimates and the built-in library."""

SURFACE_FACTORS = (0.1, 2.0)
"""The least and the most that is plausible."""
