"""A file's bytes and text, whatever program saved it."""

import codecs
import re
from pathlib import Path

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import PathLike
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import closest, shown
from pareto_wsn.problem.notes import note

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UNDECODED = re.compile("[\udc80-\udcff]")


def read_bytes(path: PathLike) -> bytes:
    file = Path(path)
    try:
        limits.enforce(file.stat().st_size, limits.FILE_BYTES, "bytes", where=str(path))
        content = bytearray()
        with file.open("rb") as stream:
            while block := stream.read(1 << 20):  # a pipe states no size
                content += block
                limits.enforce(len(content), limits.FILE_BYTES, "bytes", where=str(path))
        return bytes(content)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{path}: no such file{_similar_file(file)}") from None
    except IsADirectoryError:
        raise InputError(f"{path}: is a folder, not a file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}") from None


def decode(content: bytes, where: str, encoding: str | None = None) -> str:
    """Text with \\n line ends and no byte-order mark. Bytes that are not UTF-8 are taken as Windows-1252."""
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), encoding)
    encoding = encoding or _unmarked_utf16(content[:200])
    try:
        text = content.decode(encoding) if encoding else _utf8_or_western(content, where)
    except InputError:
        raise
    except UnicodeError as error:
        raise InputError(f"{where}: is damaged or is not {encoding} text: {error}") from None
    except (LookupError, ValueError):
        raise InputError(f"{where}: {encoding!r} is not a known encoding") from None
    text = re.sub(r"\r\n?", "\n", text.lstrip("\ufeff"))
    if not text or text.isspace():
        raise InputError(f"{where}: the file is empty")
    return text


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) / 4 or min(even, odd) > len(start) / 20:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _utf8_or_western(content: bytes, where: str) -> str:
    text = content.decode("utf-8", "surrogateescape")
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", content[:2000])) > 2 + len(content[:2000]) / 20:
        raise InputError(f"{where}: is not a text file")
    if not (first := _UNDECODED.search(text)):
        return text
    western = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    text = text.translate(western)
    line = text.count("\n", 0, first.start()) + 1
    sample = text[max(0, first.start() - 8) : first.start() + 12]
    note(
        f"{where}: is not UTF-8, so it was read as Windows-1252 (line {line}: {shown(sample)}); "
        'if that looks wrong, save it as UTF-8 or give a table its own, such as encoding = "cp1251"'
    )
    return text


def _similar_file(file: Path) -> str:
    try:
        names = [entry.name for entry, _ in zip(file.parent.iterdir(), range(2000), strict=False)]
    except OSError:
        return ""
    similar = closest(file.name, (name for name in names if Path(name).suffix.lower() == file.suffix.lower()))
    return f"; did you mean {similar!r}?" if similar else ""
