"""Steiner tree methods, for sites where the cost is in the relays."""
