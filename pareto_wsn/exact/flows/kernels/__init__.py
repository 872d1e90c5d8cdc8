"""The compiled parts of the flow relaxation."""
