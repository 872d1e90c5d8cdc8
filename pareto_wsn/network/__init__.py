"""A deployment judged as a network: topology, routing, energy, failures and overall cost."""
