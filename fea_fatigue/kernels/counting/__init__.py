"""Cycle counting."""
