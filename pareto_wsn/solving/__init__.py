"""A whole solve: which engines take part, and the front that comes of it."""
