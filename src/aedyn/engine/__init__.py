"""The generated, compiled solver."""
