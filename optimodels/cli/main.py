"""The program `optimodels`: its commands, and how errors become exit codes."""

import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from optimodels import CheckError, InputError, __version__
from optimodels.cli import (
    compare,
    count,
    density_table,
    grid,
    layout,
    prove,
    roman,
    sample,
    table2,
    verify,
)
from optimodels.cli.output import BAD_INPUT, FAILED, INTERRUPTED, complain, warn
from optimodels.errors import shown
from optimodels.solving import background

app = typer.Typer(add_completion=False, context_settings={"help_option_names": ["-h", "--help"]})
app.command()(grid.grid)
app.command()(table2.table2)
app.command()(prove.prove)
app.command()(count.count)
app.command()(sample.sample)
app.command()(density_table.density_table)
app.command()(roman.roman)
app.command()(layout.layout)
app.command()(compare.compare)
app.command()(verify.verify)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"optimodels {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Ready-made mixed-integer models on open solvers, with checked results."""


def run(arguments: Sequence[str]) -> int:
    """Run a command, and return its exit code."""
    try:
        command = typer.main.get_command(app)
        code = command.main(list(arguments) or ["--help"], "optimodels", standalone_mode=False)
        sys.stdout.flush()
    except InputError as error:
        complain(str(error))
        return BAD_INPUT
    except typer.TyperException as error:
        complain(_usage_message(error))
        return BAD_INPUT
    except CheckError as error:
        complain(f"a check failed: {error}")
        return FAILED
    except MemoryError:
        complain("out of memory")
        return FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    return int(code or 0)


def _usage_message(error: typer.TyperException) -> str:
    message = error.format_message()
    if re.search(r"No such option:? '?-[\d.]", message):
        return "a size can't be negative; it must be a whole number of at least 1"
    if faults := getattr(error.__cause__, "errors", None):  # pydantic's, which omit the value
        fault = faults()[0]
        kind = "a whole number" if fault["type"].startswith("int") else "a number"
        return f"{message.partition(':')[0]}: {shown(fault['input'])} is not {kind}"
    return message


def _unless_an_abort(lost: "sys.UnraisableHookArgs") -> None:
    """An abort that lands in a finaliser is lost there, and the clock sends it again."""
    if not isinstance(lost.exc_value, background.Stopped):
        sys.__unraisablehook__(lost)


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # its encoding may lack a user's characters
            stream.reconfigure(errors="backslashreplace")
    warnings.showwarning = lambda message, *_, **__: warn(str(message))
    sys.unraisablehook = _unless_an_abort
    code = run(sys.argv[1:] if arguments is None else arguments)
    if background.busy():  # a solver that is slow to stop has nothing more to give
        os._exit(code)
    sys.exit(code)
