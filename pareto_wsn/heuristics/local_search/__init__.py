"""Steers the annealer towards deployments that would improve the ledger."""
