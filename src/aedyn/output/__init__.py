"""Results on their way out: safe text, CSV, JSON, and folders written whole."""
