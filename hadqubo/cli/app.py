"""The `hadqubo` command: its subcommands, and how their failures become exit codes."""

import gc
import io
import logging
import os
import re
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Annotated, NoReturn

import typer

import hadqubo
from hadqubo.cli import bench, build, leap, matrices, models, searches, structures
from hadqubo.cli.output import BAD_INPUT, INTERRUPTED, say
from hadqubo.common.errors import HadquboError
from hadqubo.common.stop import SEARCH_THREAD
from hadqubo.matrix.orders import check_order

app = typer.Typer(
    help="Find Hadamard matrices by annealing.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

app.command()(searches.solve)
app.command()(searches.complete)
app.command()(build.build)
app.command()(structures.structures)
app.command()(models.model)
app.command()(models.decode)
app.command()(matrices.verify)
app.command()(matrices.normalize)
app.command()(matrices.classify)
app.add_typer(leap.app, name="leap")
app.add_typer(bench.app, name="bench")
app.command()(bench.paper)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"hadqubo {hadqubo.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Find Hadamard matrices by annealing."""


class _ToStandardError(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


def run(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit code."""
    log = logging.getLogger("hadqubo")
    handler = _ToStandardError()
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        _refuse_negative_order(arguments)
        app(arguments, prog_name="hadqubo")
    except SystemExit as request:
        return int(request.code or 0)
    except KeyboardInterrupt:
        return INTERRUPTED
    except HadquboError as error:
        say(f"Error: {error}")
        return error.exit_code
    except MemoryError:
        say("Error: out of memory; ask for a smaller order, or fewer reads or sweeps")
        return BAD_INPUT
    finally:
        log.removeHandler(handler)
    return 0


def _refuse_negative_order(arguments: Sequence[str]) -> None:
    """The parser would take "-4" for an unknown option."""
    for before, argument in pairwise(arguments):
        if re.fullmatch(r"-\d{1,18}", argument) and not before.startswith("-"):
            check_order(int(argument))


def main() -> NoReturn:
    """Run the command in `sys.argv`, and exit."""
    logging.getLogger("hadqubo").propagate = False
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # save what was found, as on Ctrl-C
    if isinstance(sys.stdout, io.TextIOWrapper):  # a label need not fit the terminal's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    gc.set_threshold(100_000)  # importing Numba makes many objects and no garbage
    code = run(sys.argv[1:])
    gc.freeze()  # nor need they be searched on the way out
    if any(thread.name == SEARCH_THREAD for thread in threading.enumerate()):
        # A sampler that ignored the stop is still in native code, which Python's shutdown could crash.
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(code)
    sys.exit(code)
