"""Places: GIS formats, coordinate systems and areas."""
