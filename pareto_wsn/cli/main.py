"""The `pareto-wsn` command. Each command imports the library inside its body, so `--help` is quick."""

import os
import sys

import typer

from pareto_wsn.cli import check, choose, compare, front, generate, harden, report, run, study
from pareto_wsn.cli.console import Exit, err
from pareto_wsn.cli.instance_options import printed_notes
from pareto_wsn.errors import InputError, ProofError

app = typer.Typer(
    help="Plan a wireless sensor network: trace the exact front of cost against sensor count.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(run.run)
app.command()(front.front)
app.command()(compare.compare)
app.command()(report.report)
app.command()(choose.choose)
app.command()(check.check)
app.command()(harden.harden)
app.command()(generate.generate)
app.command()(study.study)


def run_app() -> None:
    """Run the command that `sys.argv` names, turning the library's errors into messages and exit statuses."""
    try:
        with printed_notes():
            app(prog_name="pareto-wsn")
    except InputError as error:
        for fault in error.faults:
            err.print(f"error: {fault}")
        sys.exit(Exit.BAD_INPUT)
    except ProofError as error:
        err.print(f"error: {error}")
        sys.exit(Exit.BROKEN)


def main() -> None:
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
