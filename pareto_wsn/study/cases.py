"""A study's cases: each of its instances under each combination of swept values."""

import glob
import hashlib
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import to_json
from pareto_wsn.files.instance.reading import read_instance
from pareto_wsn.problem.generator import generate, square_field
from pareto_wsn.problem.instance import Instance
from pareto_wsn.study.definition import Study
from pareto_wsn.study.sweeps import Values, combinations, type_named, value_text, varied


@dataclass(frozen=True, slots=True)
class Source:
    name: str
    load: Callable[[], Instance]


@dataclass(frozen=True, slots=True)
class Case:
    """A case holds a digest and not its instance, so that a study of any length fits in memory.

    It has an `error`, and no digest, if its instance could not be made.
    """

    source: Source
    values: Values
    digest: str | None = None
    error: str | None = None
    currency: str | None = None

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def label(self) -> str:
        return " ".join(
            [self.name, *(f"{key}={value_text(key, value)}" for key, value in self.values.items())]
        )

    @property
    def folder(self) -> str:
        slug = re.sub(r"[^A-Za-z0-9_]+", "-", self.name).strip("-")[:40] or "instance"
        return f"cases/{slug}-{self.digest}"

    def instance_json(self) -> str:
        instance = varied(self.source.load(), self.values)
        if _digest(instance) != self.digest:
            raise InputError(f"{self.name}: the instance changed while the study ran; run it again")
        return to_json(instance.to_dict())


def digest_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _digest(instance: Instance) -> str:
    """Stored folders are named by it, so it must never change. The currency changes no front."""
    data = {key: value for key, value in instance.to_dict().items() if key != "currency"}
    if "sink" in data:  # format 1 had the sink's degrees after its radio
        data["sink"] = dict(sorted(data["sink"].items(), key=lambda item: item[0] in ("lon", "lat")))
    return digest_of(to_json(data))


def sources_of(study: Study, folder: Path) -> list[Source]:
    """The study's instances, unread. Paths are relative to `folder`."""
    sources = [*_files(study.instances, folder), *_drawn(study), *_fields(study)]
    if repeated := [name for name, count in Counter(s.name for s in sources).items() if count > 1]:
        raise InputError(*(f"two instances have the name {name!r}" for name in repeated))
    return sources


def cases_of(study: Study, sources: Sequence[Source]) -> Iterator[Case]:
    """Read each instance once. A swept type that no instance has is the study file's fault."""
    types: set[str] = set()
    for source in sources:
        try:
            instance = source.load()
        except InputError as error:
            yield from (Case(source, values, error=_line(error)) for values in combinations(study.sweep))
            continue
        types |= {kind.name for kind in instance.types}
        for values in combinations(study.sweep):
            try:
                yield Case(source, values, _digest(varied(instance, values)), currency=instance.currency)
            except InputError as error:
                yield Case(source, values, error=_line(error))
    if types and (unknown := [key for key in study.sweep if type_named(key) not in {None, *types}]):
        known = ", ".join(map(repr, sorted(types)))
        raise InputError(*(f"sweep.{key}: no instance has this type; they have {known}" for key in unknown))


def _line(error: InputError) -> str:
    return "; ".join(error.faults)


def _files(patterns: Sequence[str], folder: Path) -> Iterator[Source]:
    written: dict[Path, str] = {}
    for pattern in patterns:
        literal = (folder / pattern).exists() or not re.search(r"[*?[]", pattern)
        matches = [pattern] if literal else sorted(glob.glob(pattern, root_dir=folder, recursive=True))
        if not matches:
            raise InputError(f"instances: no file matches {pattern!r}")
        for match in matches:
            written.setdefault((folder / match).resolve(), match)
    stems = Counter(Path(match).stem for match in written.values())
    for match in written.values():
        stem = Path(match).stem
        yield Source(stem if stems[stem] == 1 else match, partial(read_instance, folder / match))


def _drawn(study: Study) -> Iterator[Source]:
    for draws in study.generate:
        for side, types, seed in itertools.product(draws.sides, draws.types, draws.seeds):
            yield Source(f"field{side}-types{types}-seed{seed}", partial(generate, side, types, seed))


def _fields(study: Study) -> Iterator[Source]:
    for fields in study.fields:
        for side, catalogue in itertools.product(fields.sides, fields.catalogues):
            name = f"f{side}-{catalogue.name}"
            yield Source(name, partial(square_field, name, side, catalogue.radii, catalogue.ratio))
