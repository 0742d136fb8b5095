"""The solvers that aedyn is measured against, and the problem that they all solve."""
