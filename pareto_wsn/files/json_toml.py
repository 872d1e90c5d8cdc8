"""Reading JSON and TOML without losing a digit of any number."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar, get_args

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import PathLike
from pareto_wsn.files.decoding import decode, read_bytes
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import format_fault, shown
from pareto_wsn.problem.record import Record

R = TypeVar("R", bound=Record)


def read_document(path: PathLike) -> Any:
    """A file's data. A number is a float if that prints as the same value, and otherwise a Decimal."""
    content = read_bytes(path)
    suffix = Path(path).suffix.lower()
    if suffix in {".csv", ".tsv", ".xlsx"} and not content.lstrip().startswith(b"{"):
        raise InputError(f"{path}: is a table, but a JSON or TOML file is needed here")
    text = decode(content, str(path))
    is_json = suffix in {".json", ".geojson"} or re.match(r"\s*(\{|\[\s*[^\sA-Za-z\[])", text)
    return parse_document(text, str(path), toml=suffix == ".toml" or not is_json)


def parse_document(text: str, where: str, *, toml: bool = False) -> Any:
    too_deep = InputError(f"{where}: its nesting is deeper than the limit of {limits.NESTING} levels")
    try:
        with naming(where):
            if toml:
                data = tomllib.loads(text, parse_float=_exact)
            else:
                data = json.loads(text, parse_float=_exact, object_pairs_hook=_unrepeated)
    except RecursionError:
        raise too_deep from None
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"{where}, line {error.lineno}, column {error.colno}: {_json_cause(error)}"
        ) from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{where}: not valid TOML: {error}{_toml_hint(text, str(error))}") from None
    except (ValueError, ArithmeticError):
        raise InputError(f"{where}: a number is past the limit of what can be read") from None
    if _is_too_deep(data):
        raise too_deep
    return data


def read_record(path: PathLike, kind: type[R]) -> R:
    """Read and validate a stored file. Every fault names the file."""
    return record_of(read_document(path), kind, str(path))


def record_of(data: Any, kind: type[R], where: str) -> R:
    with naming(where):
        versions = get_args(kind.model_fields["format"].annotation) if "format" in kind.model_fields else ()
        # A newer file may differ anywhere, so its other faults would only mislead.
        if isinstance(data, dict) and versions and (fault := format_fault(data, max(versions))):
            raise InputError(fault)
        return kind.from_dict(data)


@contextmanager
def naming(where: str) -> Iterator[None]:
    """Put `where` before every fault that is raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(*(f"{where}: {fault}" for fault in error.faults)) from None


@contextmanager
def collected(faults: list[str]) -> Iterator[None]:
    """Add the faults that are raised inside to the list, and go on."""
    try:
        yield
    except InputError as error:
        faults.extend(error.faults)


def _exact(text: str) -> float | Decimal:
    number = float(text)
    if repr(number) == text or Decimal(repr(number)) == Decimal(text) or "n" in text:
        return number
    return Decimal(text)


def _unrepeated(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        values = " and ".join([shown(value) for name, value in pairs if name == key][:2])
        raise InputError(f"the key {shown(key)} is repeated, with {values}")
    return data


def _is_too_deep(data: Any) -> bool:
    level = [data] if isinstance(data, dict | list) else []
    for _ in range(limits.NESTING):
        contents = (item.values() if isinstance(item, dict) else item for item in level)
        level = [item for items in contents for item in items if isinstance(item, (dict, list))]
    return bool(level)


def _json_cause(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    ends_early = error.msg != "Extra data" and not re.search(r"[]}]", rest)
    if (ends_early and before) or error.msg.startswith("Unterminated"):
        return "not valid JSON: the file ends too early; it is truncated, or a bracket or quote is missing"
    if error.msg.startswith("Illegal trailing comma") or (
        before.endswith(",") and rest.startswith(("]", "}"))
    ):
        return "not valid JSON: remove the comma after the last item"
    if rest.startswith(("//", "/*", "#")):
        return "not valid JSON: it allows no comments; TOML does"
    return f"not valid JSON: {error.msg.removesuffix(' at')} at {shown(rest[:20])}"


def _toml_hint(text: str, message: str) -> str:
    if line := re.search(r"at line (\d+)", message):
        return f": {shown(text.split(chr(10))[int(line[1]) - 1])}"
    return "; it may be truncated"
