"""Targets and placements that a model can do without."""
