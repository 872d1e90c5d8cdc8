"""What all commands share: the two output streams and the exit statuses."""

import io
import re
import sys
from enum import IntEnum
from typing import Any

import typer
from rich.console import Console
from rich.text import Text

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class _PlainConsole(Console):
    """Prints users' names as they were typed: no markup, no emoji, and no sequence that a terminal obeys."""

    def __init__(self, *, stderr: bool) -> None:
        super().__init__(markup=False, emoji=False, highlight=False, soft_wrap=True, stderr=stderr)

    def render_str(self, text: str, **options: Any) -> Text:
        return super().render_str(_CONTROL.sub(lambda found: f"\\x{ord(found[0]):02x}", text), **options)


out = _PlainConsole(stderr=False)
err = _PlainConsole(stderr=True)


class Exit(IntEnum):
    DONE = 0
    FAULTS = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    BROKEN = 4
    INTERRUPTED = 130


def escape_unencodable() -> None:
    """Redirected output on Windows is in a code page that lacks most letters. They print as escapes."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def print_json(data: Any) -> None:
    """In UTF-8, as JSON must be, whatever the stream's own encoding."""
    from pareto_wsn.files.atomic_writing import to_json

    text = _CONTROL.sub(lambda found: f"\\u{ord(found[0]):04x}", to_json(data, indent=2))
    typer.echo(text.encode(errors="backslashreplace"))
