"""Aedes aegypti and dengue, from a city's weather and weekly cases."""

from aedyn._version import __version__

__all__ = ["__version__"]
