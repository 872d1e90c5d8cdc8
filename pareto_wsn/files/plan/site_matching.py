"""Finding a plan's sites by what lasts: the id, then longitude and latitude, and x and y last."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from pareto_wsn.errors import InputError
from pareto_wsn.files.plan.entries import Entry, Pair, agree, decimals, loosely, slack
from pareto_wsn.files.plan.rows import INSTALLED
from pareto_wsn.files.tables.cells import clean
from pareto_wsn.problem.deployment import located
from pareto_wsn.problem.faults import capped, closest, listed
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.notes import note
from pareto_wsn.problem.sensor import SAME_POSITION, Sensor, label

SAME_DEGREES = 1e-6  # about 0.1 m: maps are often saved with six decimals
LEAST_DECIMALS = 4  # of degrees with no id beside them: coarser ones could mean a site a street away
SAME_HEIGHT = 0.5
_NOWHERE = (1e100, 1e100)


class SiteMatcher:
    """A position that is no site's stays as given, for the verifier to report."""

    def __init__(self, instance: Instance, file_name: str) -> None:
        self._instance, self._sites, self._file_name = instance, instance.sites, file_name
        self._on_earth = any(site.lon is not None for site in self._sites)
        self._levels = [
            key for key in ("floor", "z") if any(getattr(s, key) is not None for s in self._sites)
        ]
        loose = Counter(loosely(kind.name) for kind in instance.types)
        self._types = {loosely(k.name): k.name for k in instance.types if loose[loosely(k.name)] == 1}
        self._by_id: dict[str | None, list[int]] = {}
        for index, site in enumerate(self._sites):
            if name := clean(site.id):
                self._by_id.setdefault(name, []).append(index)
        self._trees: dict[bool, KDTree] = {}
        self._remarks: dict[str, list[str]] = {}

    def bought(self, entries: Sequence[tuple[str, Entry]]) -> tuple[Sensor, ...]:
        """One deployment's sensors, less the installed ones. Each entry follows its place in the file."""
        listing = [entry for _, entry in entries]
        doubtful_ids = self._doubtful_ids(listing)
        places = {
            in_degrees: decimals(*(number for e in listing for number in e.position(in_degrees) or ()))
            for in_degrees in (False, True)
        }
        places[True] = max(places[True], LEAST_DECIMALS)
        sensors, faults = [], []
        for where, entry in entries:
            try:
                sensor = self._sensor(entry, self._sites_for(entry, doubtful_ids, places))
                if not self._stands_already(entry, sensor):
                    sensors.append(sensor)
            except InputError as error:
                faults += [f"{where}: {fault}" for fault in error.faults]
        if faults:
            raise InputError(*capped(faults))
        return located(self._instance, sensors)

    def give_notes(self) -> None:
        for remark, names in self._remarks.items():
            note(f"{self._file_name}: {remark}: {listed(dict.fromkeys(names), most=5)}")

    def _doubtful_ids(self, entries: list[Entry]) -> set[str | None]:
        """Ids that repeat, or that just number the rows, may not be the sites' at all."""
        ids = [clean(entry.id) for entry in entries]
        if len(ids) > 1 and any(ids == [str(n + first) for n in range(len(ids))] for first in (0, 1)):
            positions = [entry.position(self._on_earth) for entry in entries]
            if all(position and self._exactly_at(position, self._on_earth) for position in positions):
                return set(ids)
        return {name for name, times in Counter(ids).items() if times > 1}

    def _sites_for(self, entry: Entry, doubtful_ids: set[str | None], places: dict[bool, int]) -> list[int]:
        named = self._by_id.get(clean(entry.id), [])
        in_degrees = self._on_earth and entry.lon is not None
        position = entry.position(in_degrees)
        lasting = position if in_degrees == self._on_earth else None
        if len(named) == 1 and not (lasting and clean(entry.id) in doubtful_ids):
            if lasting and not agree(self._position(named[0], in_degrees), lasting, in_degrees):
                self._remark("placed by id, though the plan has another position", repr(entry.id))
            return named
        if position is None:
            return self._without_position(entry, named)
        if not lasting:
            self._remark(
                "placed by x and y, which shift when the sink moves; ids or lon and lat would be safer",
                f"({position[0]:.10g}, {position[1]:.10g})",
            )
        here = self._on_level(entry, self._exactly_at(position, in_degrees))
        if not {*here} & {*named}:
            near = self._on_level(entry, self._near(position, in_degrees, places[in_degrees]))
            if rounded := [site for site in near if site in named] or ([] if here else near):
                here = self._one_spot(rounded, entry)
                self._remark("taken as rounded positions of", label(self._sites[here[0]]))
        return self._on_one_level([site for site in here if site in named] or here, entry)

    def _without_position(self, entry: Entry, named: list[int]) -> list[int]:
        if len(here := self._on_level(entry, named)) == 1:
            return here
        if named:
            raise InputError(f"{len(named)} sites have the id {entry.id!r}; give its x and y too")
        if entry.lon is not None:
            raise InputError(f"no site is at lon {entry.lon}, lat {entry.lat}; give x and y")
        if entry.id is not None:
            similar = closest(entry.id, filter(None, self._by_id))
            hint = f"; did you mean {similar!r}?" if similar else ""
            raise InputError(f"no site has the id {entry.id!r}{hint}")
        if entry.site is None or entry.site >= len(self._sites):
            raise InputError("has no position: give the id of its site, lon and lat, or x and y")
        return [entry.site]

    def _exactly_at(self, position: Pair, in_degrees: bool) -> list[int]:
        """The sites on the nearest spot, if that is near enough."""
        tree = self._tree(in_degrees)
        distance, nearest = tree.query(position)
        if distance > (SAME_DEGREES if in_degrees else SAME_POSITION):
            return []
        return sorted(tree.query_ball_point(tree.data[nearest], 1e-12 if in_degrees else SAME_POSITION))

    def _near(self, position: Pair, in_degrees: bool, places: int) -> list[int]:
        reach = math.hypot(*slack(position, places, in_degrees))
        around = sorted(self._tree(in_degrees).query_ball_point(position, reach))
        return [s for s in around if agree(self._position(s, in_degrees), position, in_degrees, places)]

    def _on_level(self, entry: Entry, sites: list[int]) -> list[int]:
        if entry.floor is not None and "floor" in self._levels:
            sites = [site for site in sites if (self._sites[site].floor or 0) == entry.floor]
        if entry.z is not None and "z" in self._levels:
            off = {site: abs((self._sites[site].z or 0) - entry.z) for site in sites}
            sites = [site for site in sites if off[site] <= min(SAME_HEIGHT, *off.values())]
        return sites

    def _one_spot(self, sites: list[int], entry: Entry) -> list[int]:
        if len({self._position(site, False) for site in sites}) == 1:
            return sites
        return self._by_index(sites, entry, "its position is too coarse to tell {} apart; give its id")

    def _on_one_level(self, sites: list[int], entry: Entry) -> list[int]:
        if len({(self._sites[site].floor or 0, self._sites[site].z or 0) for site in sites}) < 2:
            return sites
        return self._by_index(sites, entry, "{} stand above one another; give its id, or its floor and z")

    def _by_index(self, sites: list[int], entry: Entry, fault: str) -> list[int]:
        if entry.site is None or entry.site not in sites:
            raise InputError(
                fault.format(f"the sites {listed((label(self._sites[s]) for s in sites), most=3)}")
            )
        return [entry.site]

    def _sensor(self, entry: Entry, sites: list[int]) -> Sensor:
        kind = self._types.get(loosely(entry.type), entry.type)
        if not sites:
            unused = {"floor", "z"} - {*self._levels}
            given = entry.model_dump(exclude_none=True, exclude={"site", *unused})
            return Sensor.from_dict(given | self._projected(entry) | {"type": kind})
        own = self._sites[sites[0]].model_dump(include={"x", "y", "z", "floor"})
        if len(sites) == 1 or entry.site in sites:
            return Sensor(**own, type=kind, site=sites[0] if len(sites) == 1 else entry.site)
        # Among sites on one spot, `located` takes one that is free and allows the type.
        same_id = {self._sites[site].id for site in sites}
        return Sensor(**own, type=kind, id=same_id.pop() if len(same_id) == 1 else None)

    def _stands_already(self, entry: Entry, sensor: Sensor) -> bool:
        site = None if sensor.site is None else self._sites[sensor.site]
        stands = site is not None and site.installed == sensor.type
        if entry.item == INSTALLED and site is not None and not stands:
            self._remark("left out: marked as installed, which the instance does not say", label(site))
        elif entry.item is None and site is not None and stands:
            self._remark("not counted as bought, since they are installed already", label(site))
        return entry.item == INSTALLED or (entry.item is None and stands)

    def _projected(self, entry: Entry) -> dict[str, float]:
        """Where longitude and latitude lie on the instance's plane, as seen from a site that has both."""
        from pareto_wsn.files.maps.projection import Plane

        if not self._on_earth or (degrees := entry.position(True)) is None:
            return {}
        site = int(self._tree(True).query(degrees)[1])
        (offset,) = Plane(*self._position(site, True)).metres(np.array([degrees]))
        return dict(zip("xy", (offset + self._position(site, False)).tolist(), strict=True))

    def _position(self, index: int, in_degrees: bool) -> Pair:
        site = self._sites[index]
        a, b = (site.lon, site.lat) if in_degrees else (site.x, site.y)
        return _NOWHERE if a is None or b is None or math.isnan(a) else (a, b)

    def _tree(self, in_degrees: bool) -> KDTree:
        if in_degrees not in self._trees:
            self._trees[in_degrees] = KDTree([self._position(s, in_degrees) for s in range(len(self._sites))])
        return self._trees[in_degrees]

    def _remark(self, remark: str, name: str) -> None:
        self._remarks.setdefault(remark, []).append(name)
