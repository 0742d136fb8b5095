"""Interventions, their schedules, and their efficiency."""
