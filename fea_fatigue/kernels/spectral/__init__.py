"""Damage under a spectrum: the distributions of amplitudes, and the equivalent stress on a plane."""
