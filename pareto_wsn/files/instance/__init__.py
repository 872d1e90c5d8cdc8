"""Instance files, and the files that they refer to."""
