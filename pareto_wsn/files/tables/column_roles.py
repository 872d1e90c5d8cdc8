"""What a column's name says: the role of its values, and their unit."""

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from pareto_wsn.files.tables.numbers import METRES, unit_named


class Fit(IntEnum):
    """How surely a name means its role. The column that fits best is taken."""

    CHOSEN = 0  # by the user
    PLAIN = 1  # Longitude
    QUALIFIED = 2  # Pole longitude
    LOOSE = 3  # Long_Dec
    DOUBTFUL = 4  # Base longitude


class Meaning(NamedTuple):
    role: str
    fit: Fit


def _by_spelling(spellings: dict[str, str]) -> dict[str, str]:
    return {spelling: role for role, words in spellings.items() for spelling in words.split()}


PAIR_ROLES = ("wkt", "lat_lon", "lon_lat", "x_y")
"""Of a column that holds a whole position."""

_SPELLINGS = {
    "x": "x easting eastings east xcoord xcoordinate xpos",
    "y": "y northing northings north ycoord ycoordinate ypos",
    "lon": "lon lng long longitude längengrad longitud",
    "lat": "lat latitude breitengrad latitud",
    "height": "z height elevation elev altitude alt",
    "coverage": "coverage",
    "name": "name typename model modelname product label",
    "type": "type",
    "sensing": "sensing sense detection",
    "radio": "radio communication comm comms transmission transmit",
    "cost": "cost price",
    "stock": "stock instock available availability quantity qty inventory",
    "relays": "relays relay canrelay isrelay router forwards",
    "gateway": "gateway isgateway",
}
_LOOSE_SPELLINGS = {
    "x": "e utme utmx rechtswert ost ostwert este",
    "y": "n utmn utmy hochwert nord nordwert norte",
    "lon": "longitudine lengtegraad долгота 经度 経度",
    "lat": "latitudine breedtegraad широта 纬度 緯度",
    "wkt": "wkt geom thegeom wktgeom geometry geometrywkt",
    "sensing": "maxsensing maxdetection",
    "radio": "link rf wireless tx maxradio radiolink",
}
_ROLES, _LOOSE_ROLES = _by_spelling(_SPELLINGS), _by_spelling(_LOOSE_SPELLINGS)
_AFFIX = r"(?:dec|decimal|dd|dms|ddm|gps|gis|deg|[dnsew]|(?:wgs|nad|etrs|gda|osgb|epsg)?\d*)"
_AXIS_WORDS = {
    "lon": re.compile(f"(?:dec|decimal|dd|gps|gis|x)?(?:lon|lng|long|longitude?){_AFFIX}"),
    "lat": re.compile(f"(?:dec|decimal|dd|gps|gis|y)?(?:lat|latitude?){_AFFIX}"),
    "x": re.compile("x|easting"),
    "y": re.compile("y|northing"),
}
_AFTER_LONG = frozenset("name description desc text term range title label id code form side lasting".split())
_SIDES = {
    "lon": {"E": {"e", "east", "este", "est", "ost"}, "W": {"w", "west", "oeste", "ouest", "ovest"}},
    "lat": {"N": {"n", "north", "norte", "nord"}, "S": {"s", "south", "sur", "sul", "sud", "süd"}},
}
_RANGE_WORDS = frozenset({"range", "radius", "distance"})
# With one of these words, a column is about a position, or holds that of something else.
_ASIDES = frozenset(
    "base ref reference origin rms sd std stdev sigma error err accuracy acc precision uncertainty offset "
    "delta diff min max sec minutes seconds velocity speed accel scale size "
    "hem hemi hemisphere dir direction".split()
)
OTHER_UNITS = frozenset(
    "% percent pct hz khz mhz ghz db dbm dbi w mw v a ma mah wh bps kbps mbps baud s sec ms min h hours days "
    "weeks months years g kg m2 km2 ft2 sq sqm sqft ha acres nm nmi dm ppm lux rad radians".split()
)
_FILLERS = frozenset(
    "location loc coord coords coordinate coordinates pos position point site target sensor node gps wgs "
    "wgs84 utm local decimal range radius distance unit units per each required in".split()
)
_LAST_WORDS = frozenset("x y lon lng longitude lat latitude easting northing".split())  # as in "Pole X"
_RATE = r"(\bper\b|/)\s*(\d|day|week|mo|y|an|pack|box)|monthly|yearly|annual|%"
_CONDITIONS = frozenset(
    "max min typ typical los nlos indoor indoors outdoor outdoors urban rural radius".split()
)
_BRACKETED = re.compile(r"\(.*?\)|\[.*?\]")
_ENDS_IN_ID = re.compile(r".*(grid|valid|paid|laid|humid|fluid|liquid|solid|centroid|hybrid|android)$")


@lru_cache(maxsize=4096)
def words_of(name: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name[:200]))
    return tuple(re.findall(r"[^\W_]+|[$€£¥₹°]", spaced.casefold()))


def same_name(one: str, other: str) -> bool:
    """Whether two names differ only in letter case, spaces and punctuation."""
    return one == other or "".join(words_of(one)) == "".join(words_of(other)) != ""


def role_of(name: str) -> str | None:
    """`X (m)`, `x_location` and `POINT_X` all have the role "x"."""
    meaning = meaning_of(name)
    return meaning.role if meaning else None


@lru_cache(maxsize=4096)
def meaning_of(name: str) -> Meaning | None:
    """A name with a unit that its role cannot have, such as `Radio (MHz)`, means nothing."""
    return None if wrong_unit(name) else meaning_of_words(name)


def wrong_unit(name: str) -> str | None:
    meaning = meaning_of_words(name)
    role, unit = meaning.role if meaning else None, unit_of(name)
    # In "Radio range (m at 14 dBm)" the second unit only says when the range holds.
    stated = re.findall(r"[^\W_]+|%", re.sub(r"\b\d[\d.,]*\s*[a-z%]+", " ", _remarks(name).lower()))
    other = next((word for word in stated if word in OTHER_UNITS), "%" if "%" in _bare(name) else None)
    if role in ("sensing", "radio"):
        return other or (None if unit in METRES else unit)
    if role in ("coverage", "stock"):
        return other or unit
    return other if role in ("lon", "lat") and other in ("rad", "radians") else None


def meaning_of_words(name: str) -> Meaning | None:
    """What a name means, whatever its unit."""
    # Letter case may or may not mark words: SensingRange, but also lOnGiTuDe.
    words, lowered = words_of(_bare(name)), words_of(_bare(name).lower())
    cores, telling = ["".join(_telling(own)) for own in (words, lowered)], _telling(words)
    axes, remarked = _axes_in(words) or _axes_in(lowered), _axes_in(words_of(_remarks(name)))
    is_range = bool(_RANGE_WORDS.intersection(words))
    unfilled = [re.sub("^(sensor|site|point|unit)|(range|radius|location|position)$", "", c) for c in cores]
    if role := next((_ROLES[core] for core in (*cores, *unfilled) if core in _ROLES), None):
        if role in ("x", "y") and remarked in (["lon"], ["lat"]):
            return Meaning(remarked[0], Fit.PLAIN)
        if role == "coverage" and is_range:
            return Meaning("sensing", Fit.DOUBTFUL)
        is_rate = role == "cost" and re.search(_RATE, _remarks(name).lower())
        return Meaning(role, Fit.DOUBTFUL if is_rate else Fit.PLAIN)
    if {"height", "elevation", "altitude"}.intersection(telling):
        return Meaning("height", Fit.QUALIFIED)
    if pair := _pair_role("".join(axes or remarked)) or _pair_role(cores[1]):
        return Meaning(pair, Fit.LOOSE)
    if role := _LOOSE_ROLES.get(cores[0]) or _LOOSE_ROLES.get(cores[1]):
        return Meaning(role, Fit.LOOSE) if role != "radio" or is_range or unit_of(name) in METRES else None
    if is_range and not telling:
        if "sensor" in words:
            return Meaning("sensing", Fit.LOOSE)
        return Meaning("radio", Fit.DOUBTFUL) if "range" in words else None
    is_aside = bool(_ASIDES.intersection(telling))
    if telling and telling[-1] in _LAST_WORDS:
        return Meaning(_ROLES[telling[-1]], Fit.DOUBTFUL if is_aside else Fit.QUALIFIED)
    if len(axes) == 1 and len(telling) <= 4:
        return Meaning(axes[0], Fit.DOUBTFUL if is_aside else Fit.LOOSE)
    return None


def _bare(name: str) -> str:
    return _BRACKETED.sub(" ", name[:200])


def _remarks(name: str) -> str:
    return unicodedata.normalize("NFKC", " ".join(_BRACKETED.findall(name[:200])))


def _telling(words: tuple[str, ...]) -> list[str]:
    return [word for word in words if word not in _FILLERS and not unit_named(word)]


def _axes_in(words: tuple[str, ...]) -> list[str]:
    if "long" in words and _AFTER_LONG.intersection(words):
        return []
    axes = [role for word in words for role, spelling in _AXIS_WORDS.items() if spelling.fullmatch(word)]
    return [axis for axis in axes if axis in ("lon", "lat")] or axes


def _pair_role(axes: str) -> str | None:
    axes = re.sub("lng|long(itude)?", "lon", axes).replace("latitude", "lat")
    return {"latlon": "lat_lon", "lonlat": "lon_lat", "xy": "x_y"}.get(axes)


def unit_of(name: str) -> str | None:
    words = words_of(name)
    stated = [word for word in words if word != "in" or words[-1] == "in"]
    return next((unit for word in stated if (unit := unit_named(word))), None)


def unknown_remark(name: str) -> str | None:
    """A word in brackets that may be a unit, but is none that is known."""
    words = words_of(_remarks(name).lower())
    return words[0] if len(words) == 1 and not unit_of(name) and words[0] not in _CONDITIONS else None


def hemisphere_of(name: str, axis: str) -> str | None:
    """The letter of the one hemisphere that a name such as `Longitude (W)` counts towards."""
    named = [letter for letter, words in _SIDES[axis].items() if words.intersection(words_of(name))]
    explains_sign = re.search(r"neg|minus|[(\[,=]\s*[-\u2212]|\s-\w|-\s*[)\]]|<\s*0", name.lower())
    return named[0] if len(named) == 1 and not explains_sign else None


def id_rank(name: str) -> int | None:
    """How plainly a column holds the user's ids, from 0 down to 3; None if it does not."""
    joined = "".join(words_of(name))
    if joined == "id":
        return 0
    if joined in {"objectid", "fid", "gid", "globalid", "featureid"}:
        return 3  # row numbers that a GIS adds
    if joined.endswith("id") and not _ENDS_IN_ID.match(joined):
        return 1
    names = r"(site|target|point|node|pole|post|mote|sensor)?(name|label|no|nr|number|code|ref|tag|mac)?"
    return 2 if joined and re.fullmatch(names, joined) else None
