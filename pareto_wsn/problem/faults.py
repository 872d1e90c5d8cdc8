"""Faults in users' words: what is wrong, and at which key."""

import difflib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

MOST_FAULTS = 100

_CAUSES = {
    "missing": "is missing",
    "finite_number": "{value} is not a finite number",
    "greater_than": "{value} must be more than {gt}",
    "greater_than_equal": "{value} must be at least {ge}",
    "less_than": "{value} must be less than {lt}",
    "less_than_equal": "{value} must be at most {le}",
    "literal_error": "{value} must be {expected}",
    "string_too_short": "is empty",
    "string_type": "{value} is not text",
    "value_error": "{error}",
    **dict.fromkeys(
        ["float_type", "float_parsing", "decimal_type", "decimal_parsing"], "{value} is not a number"
    ),
    **dict.fromkeys(["int_type", "int_parsing", "int_from_float"], "{value} is not a whole number"),
    **dict.fromkeys(["bool_type", "bool_parsing"], "{value} is neither true nor false"),
    **dict.fromkeys(["tuple_type", "list_type"], "{value} is not a list"),
    **dict.fromkeys(["model_type", "dict_type"], "{value} is not a set of keys and values"),
}


def shown(value: Any) -> str:
    """A value as the user wrote it, on one short line."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, int) and abs(value) > 10**30:
        return f"{Decimal(value):.3e}"
    text = str(value) if isinstance(value, float | Decimal) else repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def listed(words: Iterable[str], most: int = 12) -> str:
    every = list(words)
    return ", ".join(every[:most]) + (f" and {len(every) - most:,} more" if len(every) > most else "")


def closest(word: str, known: Iterable[str]) -> str | None:
    by_folded = {name.casefold(): name for name in known}
    matches = difflib.get_close_matches(word.strip().casefold()[:200], by_folded, n=1)
    return by_folded[matches[0]] if matches else None


def capped(faults: Iterable[str]) -> list[str]:
    """The distinct faults, cut to a number that someone would read."""
    every = list(dict.fromkeys(faults))
    rest = len(every) - MOST_FAULTS
    return every if rest <= 1 else [*every[:MOST_FAULTS], f"and {rest:,} more faults"]


def explain(error: ValidationError, model: type[BaseModel], data: Any) -> Iterator[str]:
    """Each of pydantic's findings as "key: cause". A misspelt key is not also reported as missing."""
    findings = error.errors(include_url=False)
    meant = {
        finding["loc"]: closest(str(finding["loc"][-1]), _keys(model, finding["loc"][:-1]))
        for finding in findings[: 10 * MOST_FAULTS]
        if finding["type"] == "extra_forbidden"
    }
    misspelt = {(*path[:-1], key) for path, key in meant.items()}
    for finding in findings:
        path, kind, context = finding["loc"], finding["type"], finding.get("ctx", {})
        if kind == "missing" and path in misspelt:
            continue
        if kind == "extra_forbidden" and meant.get(path):
            cause = f"unknown key; did you mean {meant[path]!r}?"
        elif kind == "extra_forbidden":
            cause = f"unknown key; the keys are {', '.join(_keys(model, path[:-1]))}"
        elif kind == "greater_than_equal" and context["ge"] == 0:
            cause = f"{shown(finding['input'])} is negative"
        elif kind in _CAUSES:
            cause = _CAUSES[kind].format(**context, value=shown(finding["input"]))
        else:
            cause = finding["msg"]
        for line in cause.split("\n"):
            yield f"{_place(path, data)}: {line}" if path else line


def _place(path: Sequence[int | str], data: Any) -> str:
    """`types[1].cost ('long')`: the path, and the name or id of the listed item that it leads into."""
    text, label = "", None
    for step in path:
        text += f"[{step}]" if isinstance(step, int) else f".{step if step.isprintable() else shown(step)}"
        try:
            data = data[step]
        except (LookupError, TypeError):
            data = None
        if isinstance(step, int) and isinstance(data, Mapping):
            label = data.get("name") or data.get("id") or label
    return text.removeprefix(".") + (f" ({shown(label)})" if label else "")


def _keys(model: type[BaseModel], path: Sequence[int | str]) -> list[str]:
    for step in path:
        if step in model.model_fields:
            model = next(_models_in(model.model_fields[str(step)].annotation), model)
    return [field.alias or name for name, field in model.model_fields.items()]


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    for argument in get_args(annotation):
        yield from _models_in(argument)
    if not get_args(annotation) and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation


def format_fault(data: Mapping[str, Any], newest: int) -> str | None:
    """What is wrong with a stored file's `format`, if it has one."""
    version = data.get("format", newest)
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1 or version % 1:
        return f"format: {shown(version)} is not a format version; this release reads format {newest}"
    if version > newest:
        return f"format: {shown(version)} is newer than this release reads ({newest}); upgrade pareto-wsn"
    return None
