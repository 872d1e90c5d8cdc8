"""Plan files: one deployment each."""
