"""Heuristic runs, scored against a front."""
