"""Whole jobs, joined from the packages below."""
