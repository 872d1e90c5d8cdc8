"""The instance that a command works on: from an instance file, or described by options."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pareto_wsn.cli.console import err
from pareto_wsn.errors import InputError
from pareto_wsn.problem.notes import InputNote

if TYPE_CHECKING:
    from pareto_wsn.problem.instance import Instance

InstanceFile = Annotated[
    Path | None,
    typer.Argument(metavar="[INSTANCE]", help="JSON or TOML; or else give --sites, --types and --sink."),
]
Sites = Annotated[Path | None, typer.Option("--sites", help="Candidate sites: CSV, XLSX or GeoJSON.")]
Targets = Annotated[Path | None, typer.Option("--targets", help="What to cover; by default, the sites.")]
Types = Annotated[Path | None, typer.Option("--types", help="Table of name, sensing, radio, cost and stock.")]
Sink = Annotated[
    str | None,
    typer.Option("--sink", help="X,Y or LON,LAT, as the sites have them; or site=ID."),
]
Coverage = Annotated[
    int | None, typer.Option("--coverage", help="Sensors that each target needs; 1 by default.")
]
Where = Annotated[
    list[str] | None,
    typer.Option("--where", metavar="COLUMN=VALUE", help="Keep only the sites with this value. May repeat."),
]
Step = Annotated[
    float | None, typer.Option("--step", help="Spacing of targets in the polygons of --targets.")
]


def instance_from(
    path: InstanceFile = None,
    *,
    sites: Sites = None,
    targets: Targets = None,
    types: Types = None,
    sink: Sink = None,
    coverage: Coverage = None,
    where: Where = None,
    step: Step = None,
) -> "Instance":
    """The instance in the file, or the one that the options describe. Notes on the input are printed."""
    from pareto_wsn.files.instance.reading import make_instance, read_instance

    required = {"--sites": sites, "--types": types, "--sink": sink}
    optional = {"--targets": targets, "--coverage": coverage, "--where": where or None, "--step": step}
    if path is not None:
        if given := [option for option, value in (required | optional).items() if value is not None]:
            raise InputError(f"{', '.join(given)}: cannot go with an instance file; put it in {path}")
        with printed_notes():
            return read_instance(path)
    if sites is None or types is None or sink is None:
        absent = ", ".join(option for option, value in required.items() if value is None)
        raise InputError(f"give an instance file, or all of --sites, --types and --sink (missing: {absent})")
    if step is not None and targets is None:
        raise InputError("--step: needs --targets, a GeoJSON file of polygons")
    with printed_notes():
        return make_instance(
            name=sites.stem,
            sites={"file": sites, "where": _filters(where or [])},
            targets=None if targets is None else {"file": targets, "step": step},
            types=types,
            sink=_sink(sink),
            coverage=1 if coverage is None else coverage,
        )


@contextmanager
def printed_notes() -> Iterator[None]:
    """Print each of the library's notes once, as "note: ...". Other warnings show as they would."""
    seen: set[str] = set()
    show_other = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **options: Any) -> None:
        if not issubclass(category, InputNote):
            show_other(message, category, *rest, **options)
        elif str(message) not in seen:
            seen.add(str(message))
            err.print(f"note: {message}")

    with warnings.catch_warnings(action="always", category=InputNote):
        warnings.showwarning = show
        yield


def _filters(conditions: list[str]) -> dict[str, list[str]]:
    filters: dict[str, list[str]] = {}
    for condition in conditions:
        column, equals, value = condition.partition("=")
        if not equals:
            raise InputError(f"--where: {condition!r} is not COLUMN=VALUE")
        filters.setdefault(column.strip(), []).append(value)
    return filters


def _sink(text: str) -> dict[str, str] | list[str]:
    items = [item.strip().partition("=") for item in text.strip("()[] ").split(",")]
    if all(equals for _, equals, _ in items):
        return {key.strip().lower(): value.strip() for key, _, value in items}
    pair = text.strip("()[] ").replace(",", " ").split()
    if len(pair) != 2 or "=" in text:
        raise InputError(
            f"--sink: {text!r} is none of 12.5,30 or x=12.5,y=30 or lon=-71.1,lat=42.4 or site=ID"
        )
    return pair
