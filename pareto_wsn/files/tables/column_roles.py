"""What a column's name says: the role of its values, and their unit."""

import re
import unicodedata
from functools import lru_cache

from pareto_wsn.files.tables.numbers import unit_named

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
}
_ROLES = {spelling: role for role, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_FILLERS = frozenset(
    "location loc coord coords coordinate coordinates pos position point site target sensor node gps wgs "
    "wgs84 utm local decimal range radius distance unit units per each required in".split()
)
_LAST_WORDS = frozenset("x y lon lng longitude lat latitude easting northing".split())  # as in "Pole X"
_ENDS_IN_ID = re.compile(r".*(grid|valid|paid|laid|humid|fluid|liquid|solid|centroid|hybrid|android)$")


@lru_cache(maxsize=4096)
def words_of(name: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name[:200]))
    return tuple(re.findall(r"[^\W_]+|[$€£¥₹°]", spaced.casefold()))


def same_name(one: str, other: str) -> bool:
    """Whether two names differ only in letter case, spaces and punctuation."""
    return one == other or "".join(words_of(one)) == "".join(words_of(other)) != ""


@lru_cache(maxsize=4096)
def role_of(name: str) -> str | None:
    """`X (m)`, `x_location` and `POINT_X` all have the role "x"."""
    bare = re.sub(r"\(.*?\)|\[.*?\]", " ", name[:200])
    # Letter case may or may not mark words: SensingRange, but also lOnGiTuDe.
    for words in words_of(bare), words_of(bare.lower()):
        core = "".join(word for word in words if word not in _FILLERS and not unit_named(word))
        unfilled = re.sub("^(sensor|site|point|unit)|(range|radius|location|position)$", "", core)
        if role := _ROLES.get(core) or _ROLES.get(unfilled):
            return role
    telling = [word for word in words_of(bare) if word not in _FILLERS and not unit_named(word)]
    if {"height", "elevation", "altitude"} & set(telling):
        return "height"
    return _ROLES[telling[-1]] if telling and telling[-1] in _LAST_WORDS else None


def unit_of(name: str) -> str | None:
    words = words_of(name)
    stated = [word for word in words if word != "in" or words[-1] == "in"]
    return next((unit for word in stated if (unit := unit_named(word))), None)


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
