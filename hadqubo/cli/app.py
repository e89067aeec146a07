"""The `hadqubo` command: its subcommands, and how their failures become exit codes."""

import logging
import os
import signal
import sys
import threading
from contextlib import suppress
from typing import Annotated, NoReturn

import typer

import hadqubo
from hadqubo.cli import matrices, models, searches
from hadqubo.cli.output import BAD_INPUT, INTERRUPTED, say
from hadqubo.common.errors import HadquboError
from hadqubo.common.stop import SEARCH_THREAD

app = typer.Typer(
    help="Find Hadamard matrices by annealing.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

# Passing unknown options on lets "-4" reach the check of the order, which can say what is wrong with it.
_TAKES_AN_ORDER = {"ignore_unknown_options": True}

app.command(context_settings=_TAKES_AN_ORDER)(searches.solve)
app.command(context_settings=_TAKES_AN_ORDER)(models.model)
app.command()(models.decode)
app.command()(matrices.verify)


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


def main() -> NoReturn:
    """Run the command in `sys.argv`, and exit."""
    log = logging.getLogger("hadqubo")
    log.addHandler(_ToStandardError())
    log.setLevel(logging.INFO)
    log.propagate = False
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # save what was found, as on Ctrl-C
    code: int | str | None = 0
    try:
        app(prog_name="hadqubo")
    except SystemExit as request:
        code = request.code
    except KeyboardInterrupt:
        code = INTERRUPTED
    except HadquboError as error:
        say(f"Error: {error}")
        code = error.exit_code
    except MemoryError:
        say("Error: out of memory; ask for a smaller order, or fewer reads or sweeps")
        code = BAD_INPUT
    if any(thread.name == SEARCH_THREAD for thread in threading.enumerate()):
        # A sampler that ignored the stop is still in native code, which Python's shutdown could crash.
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(code if isinstance(code, int) else 0)
    sys.exit(code)
