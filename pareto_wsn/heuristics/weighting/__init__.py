"""A search under a budget, with a weight for each fault, that knows every rule and requirement."""
