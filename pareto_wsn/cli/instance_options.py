"""The instance that a command works on: from an instance file, or described by options."""

import logging
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pareto_wsn.cli.console import err
from pareto_wsn.cli.table_options import as_flags, sources
from pareto_wsn.errors import InputError
from pareto_wsn.problem.notes import InputNote, note

if TYPE_CHECKING:
    from pareto_wsn.problem.instance import Instance

InstanceFile = Annotated[
    Path | None,
    typer.Argument(metavar="[INSTANCE]", help="JSON or TOML; or else give --sites, --types and --sink."),
]
Sites = Annotated[Path | None, typer.Option("--sites", help="Candidate sites: a table or a map file.")]
Targets = Annotated[Path | None, typer.Option("--targets", help="What to cover; by default, the sites.")]
Types = Annotated[Path | None, typer.Option("--types", help="Table of name, sensing, radio, cost and stock.")]
Sink = Annotated[
    list[str] | None,
    typer.Option("--sink", help="X,Y or LON,LAT, as the sites have them; or site=ID. May repeat."),
]
Sinks = Annotated[Path | None, typer.Option("--sinks", help="A table or map file of sinks.")]
Coverage = Annotated[
    int | None, typer.Option("--coverage", help="Sensors that each target needs; 1 by default.")
]
CoverShare = Annotated[
    str | None,
    typer.Option("--cover-share", metavar="SHARE", help="The share of targets to cover, as 0.9 or 90%."),
]
MaxHops = Annotated[
    str | None, typer.Option("--max-hops", metavar="N", help="The most links on a route, or none.")
]
Routes = Annotated[
    int | None, typer.Option("--routes", help="2: every sensor keeps a route when any other one fails.")
]
Repeated = list[str] | None
Step = Annotated[Repeated, typer.Option("--step", help="Spacing of targets in the polygons of --targets.")]
Where = Annotated[
    Repeated,
    typer.Option("--where", metavar="COLUMN=VALUE", help="Keep only the sites with this value. May repeat."),
]
Columns = Annotated[
    Repeated,
    typer.Option(
        "--columns",
        metavar="ROLE=COLUMN,...",
        help="Which column holds what, as in x=East,y=North; or all the names of a table with no header. "
        "This and the other options for tables may name theirs first: sites:, targets:, sinks: or types:.",
    ),
]
Crs = Annotated[Repeated, typer.Option("--crs", help="The coordinate system of x and y, such as EPSG:2249.")]
Sheet = Annotated[Repeated, typer.Option("--sheet", help="The sheet of a workbook.")]
MapLayer = Annotated[Repeated, typer.Option("--layer", help="The layer of a map file.")]
Unit = Annotated[Repeated, typer.Option("--unit", help="Of the x and y of a drawing, such as mm.")]
Encoding = Annotated[Repeated, typer.Option("--encoding", help="Of text that is not UTF-8, such as cp1251.")]
DecimalMark = Annotated[Repeated, typer.Option("--decimal", help="The decimal mark: a point or a comma.")]
HiddenRows = Annotated[
    Repeated,
    typer.Option("--hidden-rows", metavar="read|skip", help="What to do with a workbook's hidden rows."),
]


def instance_from(
    path: InstanceFile = None,
    *,
    sites: Sites = None,
    targets: Targets = None,
    types: Types = None,
    sink: Sink = None,
    sinks: Sinks = None,
    coverage: Coverage = None,
    cover_share: CoverShare = None,
    max_hops: MaxHops = None,
    routes: Routes = None,
    step: Step = None,
    where: Where = None,
    columns: Columns = None,
    crs: Crs = None,
    sheet: Sheet = None,
    layer: MapLayer = None,
    unit: Unit = None,
    encoding: Encoding = None,
    decimal: DecimalMark = None,
    hidden_rows: HiddenRows = None,
) -> "Instance":
    """The instance in the file, or the one that the options describe. Notes on the input are printed."""
    from pareto_wsn.files.instance.reading import read_instance

    files = {"sites": sites, "targets": targets, "sinks": sinks, "types": types}
    reading = {"where": where, "columns": columns, "crs": crs, "sheet": sheet, "layer": layer, "unit": unit}
    reading |= {"encoding": encoding, "decimal": decimal, "hidden_rows": hidden_rows, "step": step}
    if path is None:
        given_files = {key: file for key, file in files.items() if file is not None}
        instance = _described(given_files, reading, sink or [], coverage)
    else:
        described = {**files, "sink": sink, "coverage": coverage, **reading}
        if given := [_flag(key) for key, value in described.items() if value not in (None, [])]:
            raise InputError(f"{', '.join(given)}: cannot go with an instance file; put it in {path}")
        with printed_notes():
            instance = read_instance(path)
    return _with_requirements(instance, cover_share, max_hops, routes)


@contextmanager
def printed_notes(reworded: Callable[[str], str] = str) -> Iterator[None]:
    """Print each of the library's notes, and its line on each table, once. Other warnings are left alone."""
    noted: set[str] = set()
    summarised: list[set[str]] = []
    show_other = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **options: Any) -> None:
        if not issubclass(category, InputNote):
            show_other(message, category, *rest, **options)
        elif str(message) not in noted:
            noted.add(str(message))
            err.print(f"note: {reworded(str(message))}")

    class Printing(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            # Sites that are the targets too are read twice, the second time for fewer columns.
            facts = set(re.split("[;,] ", record.getMessage()))
            if not any(facts <= earlier for earlier in summarised):
                summarised.append(facts)
                err.print(f"read: {record.getMessage()}")

    summaries = logging.getLogger("pareto_wsn.tables")
    handlers, level = summaries.handlers, summaries.level
    with warnings.catch_warnings(action="always", category=InputNote):
        warnings.showwarning, summaries.handlers = show, [Printing()]
        summaries.setLevel(logging.INFO)
        try:
            yield
        finally:
            summaries.handlers = handlers
            summaries.setLevel(level)


def _described(
    files: dict[str, Path],
    reading: dict[str, Repeated],
    sinks: list[str],
    coverage: int | None,
) -> "Instance":
    from pareto_wsn.files.instance.reading import make_instance

    absent = [_flag(key) for key in ("sites", "types") if key not in files]
    no_sink = [] if sinks or "sinks" in files else ["--sink"]
    missing = ", ".join(absent + no_sink)
    incomplete = f"give an instance file, or all of --sites, --types and --sink (missing: {missing})"
    if absent:
        raise InputError(incomplete)
    if sinks and "sinks" in files:
        raise InputError("--sink: cannot go with --sinks; add it to that file")
    keys: dict[str, Any] = sources(files, reading)
    if sinks:
        keys |= {"sink": _sink(sinks[0])} if len(sinks) == 1 else {"sinks": list(map(_sink, sinks))}
    reworded = partial(as_flags, files=files)
    try:
        with printed_notes(reworded):
            if "where" in keys["sites"] and "targets" not in files:
                note(
                    "with no --targets, only the sites that --where keeps are covered; "
                    "to cover every row, give the same file as --targets"
                )
            return make_instance(
                name=files["sites"].stem, coverage=1 if coverage is None else coverage, **keys
            )
    except InputError as error:
        faults = [incomplete if f.startswith("sink: is missing") else reworded(f) for f in error.faults]
        raise InputError(*faults) from None


def _with_requirements(
    instance: "Instance", share: str | None, hops: str | None, routes: int | None
) -> "Instance":
    given = {"cover_share": share, "max_hops": hops, "routes": routes}
    keys: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    if share and (percent := re.fullmatch(r"\s*([0-9]+(\.[0-9]+)?)\s*%", share)):
        keys["cover_share"] = Decimal(percent[1]) / 100
    if hops and hops.casefold() == "none":
        keys["max_hops"] = None
    try:
        return instance.changed(**keys) if keys else instance
    except InputError as error:
        faults = (re.sub(f"^({'|'.join(keys)})", lambda key: _flag(key[0]), f) for f in error.faults)
        raise InputError(*faults) from None


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def _sink(text: str) -> dict[str, str] | list[str]:
    items = [item.strip().partition("=") for item in text.strip("()[] ").split(",")]
    if all(equals for _, equals, _ in items):
        keys = {key.strip().lower(): value.strip() for key, _, value in items}
        return {key: _in_degrees(value, key) for key, value in keys.items()}
    pair = text.strip("()[] ").replace(",", " ").split()
    if len(pair) != 2 or "=" in text:
        raise InputError(
            f"--sink: {text!r} is none of 12.5,30 or x=12.5,y=30 or lon=-71.1,lat=42.4 or site=ID"
        )
    return pair


def _in_degrees(text: str, key: str) -> str:
    """A longitude or latitude may be typed as a table has it, such as 71.3W."""
    from pareto_wsn.files.tables.coordinate_cells import is_angle, read_angle

    try:
        return str(read_angle(text, key)[0]) if key in ("lon", "lat") and is_angle(text) else text
    except ValueError as error:
        raise InputError(f"--sink: {key}: {error}") from None
