"""Options that say how to read a table. Each is for the table that it names or that it suits."""

import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pareto_wsn.errors import InputError

Files = Mapping[str, Path]
"""By the instance's key, the sites first."""

_WORKBOOKS = {".xlsx", ".xlsm"}
_TABLES = {".csv", ".tsv", ".txt", ".dat", *_WORKBOOKS}
_IN_A_FILE = re.compile(
    r'\b(?P<key>columns|where) = (?P<items>\{.*?"\}|\[.*?["\.]\])'
    r'|\b(?P<plain>crs|sheet|layer|unit|encoding|decimal|hidden_rows) = "(?P<value>[^"]*)"'
    r'|(?:\{file = "...", )?\bstep = (?P<step>[0-9.]+)\}?'
)


def sources(files: Files, options: Mapping[str, list[str] | None]) -> dict[str, dict[str, Any]]:
    """What an instance file would say of each table."""
    found: dict[str, dict[str, Any]] = {key: {"file": path} for key, path in files.items()}
    # Columns come last, as finding the table that has one takes the other options.
    for option in sorted(options, key="columns".__eq__):
        flag = f"--{option.replace('_', '-')}"
        for text in options[option] or ():
            named, value = _named_table(text, flag, files)
            if option == "columns":
                _add_columns(found, named, value)
                continue
            for key in [named] if named else _suited(option, files):
                if option == "where":
                    column, equals, wanted = value.partition("=")
                    if not equals:
                        raise InputError(f"--where: {text!r} is not COLUMN=VALUE")
                    found[key].setdefault("where", {}).setdefault(column.strip(), []).append(wanted)
                elif found[key].setdefault(option, value) != value:
                    raise InputError(
                        f"{flag}: is given twice for the {key}; name each table, as in targets:{value}"
                    )
    return found


def as_flags(message: str, files: Files) -> str:
    """A message with the keys of an instance file, such as `sheet = "A"`, put as options."""
    by_key = (key for key in files if message.startswith(f"{key}: "))
    by_file = (key for key, path in files.items() if message.startswith((f"{path}:", f"{path},")))
    key = next(by_key, None) or next(by_file, "sites")
    table = "" if key == "sites" else f"{key}:"

    def flag(found: re.Match[str]) -> str:
        if found["step"]:
            return f"--step {'sites:' if key == 'sites' and 'targets' in files else ''}{found['step']}"
        value = found["value"]
        if found["key"]:
            items = re.findall(r'(?:([^{,"]+) = )?"([^"]*)"', found["items"])
            value = ",".join(f"{own.strip()}={name}" if own else name for own, name in items) or "..."
        quote = "" if re.fullmatch(r"[\w.,:=-]+", value) else '"'
        return f"--{(found['key'] or found['plain']).replace('_', '-')} {quote}{table}{value}{quote}"

    return _IN_A_FILE.sub(flag, message)


def _named_table(text: str, flag: str, files: Files) -> tuple[str | None, str]:
    if not (named := re.match(r"(sites|targets|sinks|types):", text)):
        return None, text
    key = "sites" if named[1] == "targets" and "targets" not in files and flag == "--columns" else named[1]
    if key not in files:
        raise InputError(f"{flag}: {text!r} needs --{key}")
    return key, text[named.end() :].strip()


def _suited(option: str, files: Files) -> list[str]:
    if option in ("sheet", "hidden_rows"):
        workbooks = [key for key, path in files.items() if path.suffix.lower() in _WORKBOOKS]
        return workbooks[: 1 if option == "sheet" else None] or ["sites"]
    if option == "step":
        if "targets" not in files and files["sites"].suffix.lower() in _TABLES:
            raise InputError("--step: needs --targets, a map file of polygons")
        return ["targets" if "targets" in files else "sites"]
    if option in ("layer", "unit"):
        return [key for key, path in files.items() if path.suffix.lower() not in _TABLES][:1] or ["sites"]
    if option == "encoding":
        return [key for key, path in files.items() if _is_other_than_utf8(path)] or ["sites"]
    return list(files) if option == "decimal" else ["sites"]


def _is_other_than_utf8(path: Path) -> bool:
    from pareto_wsn.files.decoding import read_bytes

    if path.suffix.lower() not in _TABLES - _WORKBOOKS or not path.is_file():
        return False
    return "\ufffd" in read_bytes(path).decode(errors="replace")


def _add_columns(found: dict[str, dict[str, Any]], named: str | None, text: str) -> None:
    twice = InputError("--columns: give either every name in order, once, or ROLE=COLUMN pairs")
    if "=" not in text:
        if "columns" in found[named or "sites"]:
            raise twice
        found[named or "sites"]["columns"] = [name.strip() for name in text.split(",")]
        return
    for pair in re.split(r",(?=\s*\w+\s*=)", text):
        role, equals, column = (part.strip() for part in pair.partition("="))
        if not equals:
            raise InputError(f"--columns: {pair!r} is not ROLE=COLUMN, as in x=East")
        for key in [named] if named else _tables_with(role.lower(), column, found):
            if isinstance(chosen := found[key].setdefault("columns", {}), list):
                raise twice
            if chosen.setdefault(role.lower(), column) != column:
                raise InputError(
                    f"--columns: {role} is given twice for the {key}; name each table, as in targets:{pair}"
                )


def _tables_with(role: str, column: str, found: dict[str, dict[str, Any]]) -> list[str]:
    from pareto_wsn.files.tables.read_options import ROLES_IN

    keys = [key for key in found if role in ROLES_IN[key]]
    if len(keys) < 2 or not column:
        return keys or ["sites"]
    having = [key for key in keys if _has_column(found[key], column)]
    if "types" in having and len(having) > 1:
        raise InputError(
            f"--columns: {' and '.join(having)} both have a column {column!r}; "
            f"name one, as in {having[0]}:{role}={column}"
        )
    is_map = found[keys[0]]["file"].suffix.lower() not in _TABLES
    return [keys[0], *having] if not having or (is_map and "types" not in having) else having


def _has_column(source: dict[str, Any], name: str) -> bool:
    from pareto_wsn.files.tables.column_roles import same_name
    from pareto_wsn.files.tables.header_row import read_table
    from pareto_wsn.files.tables.read_options import Source

    def names_it(cells: Any) -> bool:
        return any(isinstance(cell, str) and same_name(cell, name) for cell in cells)

    if source["file"].suffix.lower() not in _TABLES or not source["file"].is_file():
        return False
    try:
        with warnings.catch_warnings(action="ignore"):
            how = Source.from_dict({key: source.get(key) for key in ("sheet", "encoding")})
            return names_it(read_table(source["file"], names_it, how).header)
    except InputError:
        return False
