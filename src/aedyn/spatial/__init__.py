"""The cellular automata."""
