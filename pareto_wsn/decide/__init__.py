"""Choosing a point of a front, and comparing a front with heuristic results."""
