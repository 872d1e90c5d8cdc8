"""An instance: the places, the catalogue of sensor types, the surroundings and the requirements."""

from collections import Counter
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    AfterValidator,
    Field,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    field_validator,
    model_serializer,
    model_validator,
)

from pareto_wsn.problem import instance_faults, limits
from pareto_wsn.problem.background import Backgrounds
from pareto_wsn.problem.costs import Cost
from pareto_wsn.problem.display import Displayed, Rows, named
from pareto_wsn.problem.faults import capped, format_fault
from pareto_wsn.problem.places import Sink, Site, Target, attainable, positions_of
from pareto_wsn.problem.record import Length, Money, Name, Numeric, Range, Record, Whole
from pareto_wsn.problem.surroundings import Cover, Link, Loss, Wall

FORMAT = 2
_FORMAT_1_KEYS = {"name", "field", "sink", "coverage", "types", "sites", "targets", "currency"}
_PLACE_KEYS_OF_FORMAT_2 = {"z", "floor", "cost", "allow", "installed", "weight", "required"}
_MOST = {"types": limits.TYPES, "sites": limits.SITES, "targets": limits.TARGETS}
_MOST_OR_NONE = {
    "sinks": limits.SINKS,
    "walls": limits.WALL_SEGMENTS,
    "links": limits.LISTED_PAIRS,
    "covers": limits.LISTED_PAIRS,
}


class SensorType(Record):
    """With no `sensing` it senses nothing. One that `relays` forwards for others; a `gateway` ends routes."""

    name: Name
    sensing: Range | None = None
    radio: Range
    cost: Cost
    stock: Whole | None = None
    relays: bool = Field(default=True, exclude_if=bool)
    gateway: bool = Field(default=False, exclude_if=lambda gateway: not gateway)

    @field_validator("name")
    @classmethod
    def _not_blank(cls, name: str) -> str:
        if not name.strip():
            raise ValueError("is empty")
        return name


class Grid(Record):
    """A rectangle with sites on its grid points and targets at its cell centres."""

    width: Length
    height: Length
    step: Length = 1

    @model_validator(mode="after")
    def _whole_cells(self) -> Self:
        sides = {"width": self.width, "height": self.height}
        sites = (self.width / self.step + 1) * (self.height / self.step + 1)
        if fault := limits.excess(sites, limits.SITES, "sites"):
            raise ValueError(f"{fault}; use a larger step")
        uneven = [
            f"the {key}, {side:.10g}, is not a multiple of the step, {self.step:.10g}"
            for (key, side), cells in zip(sides.items(), self.cells(), strict=True)
            if abs(cells * self.step - side) > 1e-9 * side
        ]
        if uneven:
            raise ValueError("\n".join(uneven))
        return self

    def cells(self) -> tuple[int, int]:
        return round(self.width / self.step), round(self.height / self.step)

    def sites(self) -> tuple[Site, ...]:
        across, up = self.cells()
        return tuple(Site(x=i * self.step, y=j * self.step) for i in range(across + 1) for j in range(up + 1))

    def targets(self) -> tuple[Target, ...]:
        across, up = self.cells()
        step = self.step
        return tuple(Target(x=(i + 0.5) * step, y=(j + 0.5) * step) for i in range(across) for j in range(up))


class Instance(Displayed, Record):
    """A validated problem. `sites` and `targets` are always filled in, from `field` if need be."""

    name: Name | None = None
    field: Grid | None = None
    sink: Sink | None = None
    sinks: tuple[Sink, ...] | None = None
    coverage: Annotated[int, Field(ge=1), Numeric, AfterValidator(attainable)] = 1
    cover_share: Annotated[Money, Field(gt=0, le=1)] | None = None
    max_hops: Annotated[Whole, Field(le=limits.SITES)] | None = None
    routes: Annotated[Literal[1, 2], Numeric] | None = None
    currency: Annotated[str, Field(max_length=20)] | None = None
    types: tuple[SensorType, ...]
    sites: tuple[Site, ...] = ()
    targets: tuple[Target, ...] = ()
    walls: tuple[Wall, ...] | None = None
    wall_thickness: Range | None = None
    path_loss_exponent: Annotated[float, Field(gt=0, le=100), Numeric] | None = None
    floor_loss: Loss | None = None
    links: tuple[Link, ...] | None = None
    covers: tuple[Cover, ...] | None = None
    background: Backgrounds | None = None

    @model_validator(mode="wrap")
    @classmethod
    def _in_its_format(cls, data: Any, validate: Any) -> Any:
        if not isinstance(data, dict):
            return validate(data)
        if fault := format_fault(data, FORMAT):
            raise ValueError(fault)
        unset = {key for key in ("sites", "targets", "coverage") if data.get(key) is None}
        instance = validate({key: value for key, value in data.items() if key not in {"format", *unset}})
        if data.get("format") == 1 and (newer := next(instance._keys_of_format_2(), None)):
            raise ValueError(f"format: {newer} needs format 2; say `format = 2`, or leave `format` out")
        return instance

    @field_validator(*_MOST, *_MOST_OR_NONE, mode="before")
    @classmethod
    def _sized(cls, items: Any, info: ValidationInfo) -> Any:
        if isinstance(items, list | tuple | np.ndarray):
            key = str(info.field_name)
            if key in _MOST and not len(items):
                raise ValueError("the list is empty")
            if fault := limits.excess(len(items), (_MOST | _MOST_OR_NONE)[key], key):
                raise ValueError(fault)
        return items

    @field_validator("cover_share", "routes")
    @classmethod
    def _unset_if_one(cls, value: Decimal | int | None) -> Decimal | int | None:
        return None if value == 1 else value

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.field is not None:
            object.__setattr__(self, "sites", self.sites or self.field.sites())
            object.__setattr__(self, "targets", self.targets or self.field.targets())
        given = dict(self) | {"sites": self.sites or None, "targets": self.targets or None}
        given["types"] = [kind.to_dict() for kind in self.types]
        if faults := capped([*self._faults_across_keys(given), *self._faults_across_parts()]):
            raise ValueError("\n".join(faults))
        return self

    @classmethod
    def _faults_across_keys(cls, data: Mapping[str, Any]) -> Iterator[str]:
        def items(key: str) -> list[Any]:
            return list(value) if isinstance(value := data.get(key), list | tuple) else []

        if data.get("field") is None:
            for key in ("sites", "targets"):
                if data.get(key) is None:
                    yield f"{key}: is missing; give a field, or both sites and targets"
        types = [
            kind if isinstance(kind, Mapping) else getattr(kind, "__dict__", {}) for kind in items("types")
        ]
        for name, times in Counter(str(kind["name"]) for kind in types if kind.get("name")).items():
            if times > 1:
                yield f"types: the name {name!r} is repeated; each type needs its own"
        if data.get("sink") is not None and data.get("sinks") is not None:
            yield "sinks: give either `sink` or `sinks`, not both"
        elif data.get("sink") is None and not items("sinks") and not any(t.get("gateway") for t in types):
            yield "sink: is missing; routes must end at a `sink`, at `sinks`, or at a type that is a gateway"
        no_links, no_covers = data.get("links") is None, data.get("covers") is None
        yield from instance_faults.position_faults("sink", [data.get("sink")] * no_links)
        for key, needed in (("sinks", no_links), ("sites", no_links or no_covers), ("targets", no_covers)):
            yield from instance_faults.position_faults(key, items(key) * needed)

    def _faults_across_parts(self) -> Iterator[str]:
        sites, targets = self.sites, self.targets
        if targets and all(target.coverage == 0 for target in targets):
            yield "targets: no target needs any coverage"
        yield from instance_faults.digit_faults([kind.cost for kind in self.types], sites, targets)
        yield from instance_faults.type_name_faults(sites, [kind.name for kind in self.types])
        segments = sum(len(wall.line) - 1 for wall in self.walls or ())
        if fault := limits.excess(segments, limits.WALL_SEGMENTS, "wall segments"):
            yield f"walls: {fault}"
        if self.links is not None:
            nodes = (*sites, *self.all_sinks)
            sinks = "sinks" if self.sink is None else "sink"
            yield from instance_faults.id_faults("links", {"sites": sites, sinks: self.all_sinks})
            for ids in ((link.from_ for link in self.links), (link.to for link in self.links)):
                yield from instance_faults.unknown_id_faults("links", ids, nodes, "site or sink")
        if self.covers is not None:
            for end, places in (("site", sites), ("target", targets)):
                yield from instance_faults.id_faults("covers", {f"{end}s": places})
                named = (getattr(cover, end) for cover in self.covers)
                yield from instance_faults.unknown_id_faults("covers", named, places, end)

    @model_serializer(mode="wrap")
    def _without_what_the_field_makes(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        data: dict[str, Any] = dump(self)
        if self.field is not None:
            for key in {"sites", "targets"} - self.model_fields_set:
                data.pop(key, None)
        return data if self.format == 1 else {"format": self.format} | data

    def _keys_of_format_2(self) -> Iterator[str]:
        yield from (f"`{key}`" for key, value in self if value is not None and key not in _FORMAT_1_KEYS)
        if any(kind.sensing is None for kind in self.types):
            yield "a type with no `sensing`"
        if any(kind.gateway or not kind.relays for kind in self.types):
            yield "a type's `gateway` or `relays`"
        if self.sink is not None and self.sink.id is not None:
            yield "the sink's `id`"
        for place in (*self.all_sinks, *self.sites, *self.targets):
            if keys := place.model_fields_set & _PLACE_KEYS_OF_FORMAT_2:
                yield from (f"`{key}`" for key in sorted(keys) if getattr(place, key) is not None)

    def _headline(self) -> str:
        lists = {key: getattr(self, key) for key in (*_MOST, *_MOST_OR_NONE)} | {"sinks": self.all_sinks}
        facts = [
            f"{len(items):,} {key[: -1 if len(items) == 1 else None]}"
            for key, items in lists.items()
            if items
        ]
        wanted = {key: getattr(self, key) for key in ("cover_share", "max_hops", "routes")}
        return named(
            self.name, facts + [f"{key} = {value}" for key, value in wanted.items() if value is not None]
        )

    def _rows(self) -> Rows:
        return [dict(kind) for kind in self.types]

    @property
    def format(self) -> int:
        """The oldest format that can say all this. It looks at every place, so keep the answer."""
        return 2 if any(self._keys_of_format_2()) else 1

    @property
    def all_sinks(self) -> tuple[Sink, ...]:
        return (self.sinks or ()) if self.sink is None else (self.sink,)

    @property
    def has_positions(self) -> bool:
        if self.links is None and self.covers is None:
            return True
        return all(place.has_position for place in (*self.sites, *self.targets, *self.all_sinks))

    def changed(self, **keys: Any) -> Self:
        """A validated copy with other values for some keys."""
        return self.from_dict({key: getattr(self, key) for key in self.model_fields_set} | keys)

    def site_positions(self) -> NDArray[np.float64]:
        return positions_of(self.sites)

    def target_positions(self) -> NDArray[np.float64]:
        return positions_of(self.targets)

    def demands(self) -> NDArray[np.int64]:
        """How many sensors each target needs."""
        return np.array([self.coverage if t.coverage is None else t.coverage for t in self.targets])
