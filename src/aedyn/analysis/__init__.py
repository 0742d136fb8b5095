"""Q0, R0, thresholds, equilibria and sensitivity, derived from any model's declaration."""
