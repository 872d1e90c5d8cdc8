"""Finds the connectivity cuts that a solution violates."""
