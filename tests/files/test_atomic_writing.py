import errno
import os
import stat

import pytest

from pareto_wsn.files.atomic_writing import check_writable, is_stream, write_atomically
from tests.inputs import refusal, saved

posix = pytest.mark.skipif(os.name != "posix", reason="needs links and devices")


def test_missing_folders_are_made_and_no_scratch_file_stays(tmp_path):
    path = tmp_path / "a" / "b" / "front.json"
    check_writable(path)
    assert list(path.parent.iterdir()) == []
    write_atomically(path, "é")
    assert list(path.parent.iterdir()) == [path]
    assert path.read_bytes() == "é".encode()


def test_a_full_disk_keeps_the_earlier_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    path = saved(tmp_path, "front.json", "earlier")
    monkeypatch.setattr(os, "fsync", full)
    assert "front.json: cannot be written: No space left" in refusal(write_atomically, path, "later")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


@posix
def test_a_write_that_stops_halfway_keeps_the_earlier_file(tmp_path):
    import resource

    path, before = saved(tmp_path, "front.json", "earlier"), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1_000_000, before[1]))
    try:
        message = refusal(write_atomically, path, "x" * 2_000_000)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert "cannot be written" in message
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("", "it is a folder"),
        ("new/", "it is a folder"),
        ("file/x", "is a file"),
        ("x" * 300, ""),
        ("a\0", ""),
    ],
)
def test_an_unwritable_path_is_found_early(tmp_path, name, cause):
    saved(tmp_path, "file", "")
    path = os.path.join(tmp_path, name)
    for message in refusal(check_writable, path), refusal(write_atomically, path, "x"):
        assert message.startswith(f"{path}: cannot be written: ")
        assert cause in message


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    path = saved(tmp_path, "front.json", "earlier")
    monkeypatch.setattr(os, "access", lambda *_: False)  # a mode would not stop root
    assert "Permission denied" in refusal(check_writable, path)
    assert "Permission denied" in refusal(write_atomically, path, "later")
    assert path.read_text() == "earlier"


@posix
def test_a_link_stays_a_link_and_its_file_keeps_its_mode(tmp_path):
    real, link = saved(tmp_path, "real", "earlier"), tmp_path / "link"
    real.chmod(0o600)
    link.symlink_to(real)
    write_atomically(link, "later")
    assert (link.is_symlink(), real.read_text(), stat.S_IMODE(real.stat().st_mode)) == (True, "later", 0o600)


@posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    check_writable(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomically(pipe, "through")
        assert reader.read() == b"through"
    assert pipe.is_fifo()
    assert is_stream(pipe) and is_stream(os.devnull) and not is_stream(tmp_path / "new")


@posix
def test_standard_output_is_added_to(capfd):
    print("before", flush=True)
    check_writable("/dev/stdout")
    write_atomically("/dev/stdout", "after")
    assert capfd.readouterr().out == "before\nafter"
