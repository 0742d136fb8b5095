"""Thermal curves and their tables."""
