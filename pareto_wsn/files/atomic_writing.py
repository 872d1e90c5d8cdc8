"""Writing files so that a crash or a full disk never damages an earlier result."""

import errno
import os
import stat
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import simplejson

from pareto_wsn.errors import InputError

PathLike = str | os.PathLike[str]
_PAUSES = (0.02, 0.05, 0.1, 0.3)  # seconds between tries to replace a file


def is_stream(path: PathLike) -> bool:
    """Whether `path` is a device, a pipe or this process's own output, where each write adds to the last."""
    try:
        mode = os.stat(path).st_mode
    except (OSError, ValueError):
        return False
    return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode)) or descriptor_of(path) is not None


def check_writable(path: PathLike) -> None:
    """Fail now, before any long work, if `path` cannot be written. Missing folders are made."""
    with _explained(path):
        if is_stream(path):
            _check_permission(Path(path))
        else:
            with _scratch_beside(_prepared(path)) as scratch:
                scratch.write_bytes(b"\n")  # an empty file would fit on a full disk


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace `path` whole or not at all. Text is written as UTF-8.

    A link stays a link, and the file that it leads to is replaced. A stream is simply written to.
    """
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    with _explained(path):
        if is_stream(path):
            descriptor = descriptor_of(path)
            with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
                stream.write(data)
            return
        target = _prepared(path)
        with _scratch_beside(target) as scratch:
            with scratch.open("wb") as file:
                with suppress(OSError):  # there is no earlier file, or the disk keeps no modes
                    scratch.chmod(stat.S_IMODE(target.stat().st_mode))
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            _replace(scratch, target)


def to_json(data: Any, indent: int | None = None) -> str:
    """JSON in which a Decimal is a number with all its digits."""
    separators = (",", ":") if indent is None else (",", ": ")
    return simplejson.dumps(data, use_decimal=True, ensure_ascii=False, indent=indent, separators=separators)


def write_json(path: PathLike, data: Any, indent: int | None = None) -> None:
    write_atomically(path, to_json(data, indent) + "\n")


def descriptor_of(path: PathLike) -> int | None:
    """The open file that /dev/stdout or the like names. Opening it anew would undo the shell's `>>`."""
    name = os.path.abspath(path)
    folder, number = os.path.split(name)
    if folder in ("/dev/fd", "/proc/self/fd") and number.isdecimal():
        return int(number)
    return {"/dev/stdout": 1, "/dev/stderr": 2}.get(name)


def _replace(scratch: Path, target: Path) -> None:
    """Windows refuses while another program holds either file open, as virus scanners briefly do."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            return os.replace(scratch, target)
        time.sleep(pause)
    try:
        os.replace(scratch, target)
    except PermissionError as error:
        raise OSError(f"{error.strerror}; is it open in another program?") from None


def _prepared(path: PathLike) -> Path:
    """The real file behind `path`, with its folder made."""
    target = Path(os.path.realpath(path))
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise OSError("it is a folder")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError):
        raise OSError("part of its path is a file, not a folder") from None
    with suppress(FileNotFoundError):
        target.stat()  # fails on a loop of links or too long a name
        _check_permission(target)
    return target


def _check_permission(target: Path) -> None:
    if not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))


@contextmanager
def _scratch_beside(target: Path) -> Iterator[Path]:
    scratch = target.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        yield scratch
    finally:
        with suppress(OSError):
            scratch.unlink()


@contextmanager
def _explained(path: PathLike) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be written: {getattr(error, 'strerror', None) or error}") from None
