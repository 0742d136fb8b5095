"""Models as data: the declaration, the shared parts, and one file a model."""
