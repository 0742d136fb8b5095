"""What weekly cases say: generation interval, Rt, and outbreaks."""
