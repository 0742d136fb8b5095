"""The temperatures or seasons that a run lives through."""
