"""Dynamic programming along narrow sites: corridors, rings and trees of them."""
