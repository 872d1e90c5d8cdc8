"""What GDAL is allowed to see of a file.

GDAL picks a driver by a path's syntax and a file's first bytes, and some drivers follow references to other
files or to the network. pyogrio cannot limit the choice. So GDAL gets only a copy, under a name of ours in
an empty folder, whose first bytes can mean one format alone.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from xml.parsers import expat

from pareto_wsn.errors import InputError
from pareto_wsn.files.decoding import decode, read_bytes
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import shown
from pareto_wsn.problem.notes import note

_XML_ROOTS = ("kml", "gpx", "osm")
_SIGNATURES = {".gpkg": b"SQLite format 3\0", ".shp": b"\0\0\x27\x0a"}
_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
_SNIFFED_BYTES = 16_384  # more than any driver reads to recognise a file


@dataclass(frozen=True)
class Dataset:
    """`files` holds contents by suffix, the main file first."""

    title: str
    files: dict[str, bytes]
    placemark_ids: set[str] = field(default_factory=set)

    @property
    def suffix(self) -> str:
        return next(iter(self.files))

    def copy_to(self, folder: Path) -> Path:
        for suffix, content in self.files.items():
            (folder / f"map{suffix}").write_bytes(content)
        return folder / f"map{self.suffix}"


def datasets_in(path: Path) -> list[Dataset]:
    """The one map that a file is, or those that an archive holds."""
    content, name = read_bytes(path), str(path)
    if content.startswith(b"PK"):
        members = _unpacked(content, name)
        if found := list(_datasets_among(members, name)):
            return found
        raise InputError(f"{name}: the archive holds no Shapefile, GeoPackage, KML or GPX file")
    files = {path.suffix.lower(): content}
    if path.suffix.lower() == ".shp":
        for suffix in _SIDECARS:
            beside = [path.with_suffix(own) for own in (suffix, suffix.upper())]
            if file := next(filter(Path.exists, beside), None):
                files[suffix] = read_bytes(file)
    if (journal := path.with_name(f"{path.name}-wal")).is_file() and ".gpkg" in files:
        files[".gpkg-wal"] = read_bytes(journal)  # the latest edits, while a GIS has the file open
    return [_checked(path.stem, files, name)]


def _unpacked(content: bytes, name: str) -> dict[PurePosixPath, bytes]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        entries = [entry for entry in archive.infolist() if "__MACOSX" not in entry.filename]
        size = sum(entry.file_size for entry in entries)
        limits.enforce(size, limits.FILE_BYTES, "bytes when unpacked", where=name)
        return {PurePosixPath(entry.filename): archive.read(entry) for entry in entries}
    except InputError:
        raise
    except Exception as error:  # each compression method fails in its own way
        raise InputError(f"{name}: is damaged or locked, or is not a zip archive ({error})") from None


def _datasets_among(members: dict[PurePosixPath, bytes], name: str) -> Iterator[Dataset]:
    by_name = {str(member).lower(): content for member, content in members.items()}
    for member, content in members.items():
        suffix = member.suffix.lower()
        if suffix in _SIGNATURES or suffix[1:] in _XML_ROOTS:
            beside = {own: str(member.with_suffix(own)).lower() for own in _SIDECARS if suffix == ".shp"}
            files = {suffix: content} | {own: by_name[at] for own, at in beside.items() if at in by_name}
            yield _checked(member.stem, files, f"{name}, {shown(member.name)}")


def _checked(title: str, files: dict[str, bytes], name: str) -> Dataset:
    suffix, content = next(iter(files.items()))
    if suffix not in _SIGNATURES:
        return _xml_dataset(title, content, name)
    if not content.startswith(_SIGNATURES[suffix]):
        raise InputError(
            f"{name}: is damaged, or is not a {'Shapefile' if suffix == '.shp' else 'GeoPackage'}"
        )
    if suffix == ".shp" and (absent := [own for own in (".shx", ".dbf") if own not in files]):
        raise InputError(f"{name}: a Shapefile needs its {' and '.join(absent)} beside it")
    return Dataset(title, files)


def _xml_dataset(title: str, content: bytes, name: str) -> Dataset:
    """Spaces within the root's tag push all that the file says past the bytes that choose a driver."""
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"'](?!(?i:utf))([\w-]+)", content)
    content = decode(content, name, declared[1].decode() if declared else None).lstrip().encode()
    parser = expat.ParserCreate("utf-8")
    roots: list[tuple[str, int]] = []
    placemark_ids: set[str] = set()
    depth = links = 0

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, links
        depth += 1
        limits.enforce(depth, limits.NESTING, "levels of nesting", where=name)
        if not roots:
            roots.append((tag, parser.CurrentByteIndex))
        links += tag.endswith("NetworkLink")
        if tag.endswith("Placemark") and "id" in attributes:
            placemark_ids.add(attributes["id"])

    def closed(_: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse_entity(*_: object) -> None:
        raise InputError(f"{name}: declares XML entities, which are not read")

    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.EntityDeclHandler = refuse_entity
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        raise InputError(f"{name}: is damaged, or is not KML, GPX or OSM XML: {error}") from None
    tag, start = roots[0]
    if (kind := tag.rpartition(":")[2]) not in _XML_ROOTS:
        raise InputError(f"{name}: is not KML, GPX or OSM XML: it starts with {shown(f'<{tag}>')}")
    if links:
        note(f"{name}: network links are not followed; save what they show into the file")
    opening = f"<{tag}".encode()
    padded = opening + b" " * _SNIFFED_BYTES + content[start + len(opening) :]
    return Dataset(title, {f".{kind}": b'<?xml version="1.0" encoding="UTF-8"?>' + padded}, placemark_ids)
