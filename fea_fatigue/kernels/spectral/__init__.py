"""Fatigue from spectra: the stress's spectral moments, their amplitudes and damage, and the critical plane."""
