"""The `pareto-wsn` command. Each command imports the library inside its body, so `--help` is quick."""

import os
import sys
import threading
import traceback
from typing import Annotated

import typer

from pareto_wsn.cli import (
    check,
    choose,
    compare,
    example,
    export,
    front,
    generate,
    harden,
    report,
    run,
    study,
)
from pareto_wsn.cli.console import Exit, err, escape_unencodable, out
from pareto_wsn.cli.instance_options import printed_notes
from pareto_wsn.errors import InputError, ProofError
from pareto_wsn.version import __version__

TRACEBACK = "PARETO_WSN_TRACEBACK"

app = typer.Typer(
    help="Plan a wireless sensor network: trace the exact front of cost against sensor count.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(example.example)
app.command()(run.run)
app.command()(front.front)
app.command()(compare.compare)
app.command()(report.report)
app.command()(choose.choose)
app.command()(check.check)
app.command()(harden.harden)
app.command()(generate.generate)
app.command()(export.export)
app.command()(study.study)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"pareto-wsn {__version__}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    out.stderr = False  # an earlier command in this process may have written its file to stdout


def run_app() -> None:
    """Run the command that `sys.argv` names, turning the library's errors into messages and exit statuses."""
    escape_unencodable()
    try:
        with printed_notes():
            # On Windows, Click would expand the * of a pattern or a filter into file names.
            app(prog_name="pareto-wsn", windows_expand_args=False)
    except InputError as error:
        for fault in error.faults:
            err.print(f"error: {fault}")
        sys.exit(Exit.BAD_INPUT)
    except ProofError as error:
        err.print(f"error: {error}")
        sys.exit(Exit.BROKEN)
    except Exception as error:
        _print_unforeseen(error)
        sys.exit(Exit.BROKEN)


def _print_unforeseen(error: BaseException | None) -> None:
    if os.environ.get(TRACEBACK):
        err.print("".join(traceback.format_exception(error)), end="")
        return
    if isinstance(error, MemoryError):
        cause = "out of memory; try fewer sites or targets, or fewer --workers"
    else:
        cause = f"unforeseen {type(error).__name__}: {' '.join(str(error).split())[:200]}".rstrip(":. ")
    err.print(f"error: {cause}. For the details, run again with {TRACEBACK}=1 in the environment.")


def main() -> None:
    threading.excepthook = lambda failure: _print_unforeseen(failure.exc_value)
    try:
        run_app()
    except SystemExit as ending:
        # Python's shutdown can crash or hang on a thread that is still inside HiGHS or the compiler.
        workers = sys.modules.get("pareto_wsn.runtime.workers")
        if workers and workers.any_left_behind() and isinstance(ending.code, int):
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(ending.code)
        raise
