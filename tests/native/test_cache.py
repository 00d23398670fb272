"""Trouble with the cache costs a rebuild and nothing else."""

import errno
import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from fcp_orpar.native import cache


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("FCP_ORPAR_CACHE", str(tmp_path / "cache"))
    return cache.folder()


def fetch(content, key="key"):
    return cache.fetch("runtime", key, lambda: content)


def test_an_entry_is_built_once_for_each_key(folder):
    assert [fetch(b"first"), fetch(b"second"), fetch(b"third", "other")] == [b"first", b"first", b"third"]


def test_the_folder_is_private(folder):
    assert folder.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize(
    "damage",
    [lambda old: b"", lambda old: old[:-1], lambda old: old[:-1] + b"?", lambda old: old + b"\0"],
    ids=["emptied", "cut short", "changed", "extended"],
)
def test_a_damaged_entry_is_rebuilt(folder, damage):
    fetch(b"first")
    entry = folder / "runtime-key"
    assert cache.view("runtime-key") == b"first"
    entry.write_bytes(damage(entry.read_bytes()))
    assert cache.view("runtime-key") is None
    assert [fetch(b"second"), fetch(b"third")] == [b"second", b"second"]


def test_the_digest_of_sources_follows_their_content_and_not_their_place(folder, tmp_path, monkeypatch):
    def digests(package):
        monkeypatch.setattr(cache, "_PACKAGE", str(package))
        return [cache.source_digest(each) for each in ("a", "a/*", "ab")]

    for name in ("_sources_at_start", "source_stamps", "_folder_digests", "source_digest"):
        monkeypatch.setattr(cache, name, getattr(cache, name).__wrapped__)
    for name in ("a/x.py", "a/b/y.pl", "ab/z.py"):
        (file := tmp_path / "one" / name).parent.mkdir(parents=True, exist_ok=True)
        file.write_text(name)
    before = digests(tmp_path / "one")
    assert digests(shutil.copytree(tmp_path / "one", tmp_path / "two")) == before
    (tmp_path / "one/a/b/y.pl").write_text("changed")
    assert [old == new for old, new in zip(before, digests(tmp_path / "one"), strict=True)] == [
        False,
        True,
        True,
    ]


def test_an_entry_under_another_name_is_not_believed(folder):
    fetch(b"first")
    (folder / "runtime-key").rename(folder / "runtime-other")
    assert fetch(b"second", "other") == b"second"


def test_a_folder_that_others_can_write_is_not_used(folder):
    fetch(b"first")
    folder.chmod(0o777)
    assert [fetch(b"second"), fetch(b"third")] == [b"second", b"third"]


def test_a_folder_of_another_user_is_not_used(folder, monkeypatch):
    fetch(b"first")
    monkeypatch.setattr(os, "getuid", lambda: folder.stat().st_uid + 1)
    assert [fetch(b"second"), fetch(b"third")] == [b"second", b"third"]


def test_a_read_only_folder_is_still_read(folder, monkeypatch):
    """Permissions do not stop root, so the refusal is staged."""
    fetch(b"first")
    real_open = Path.open

    def open_for_reading(path, mode="r", *arguments, **keywords):
        if "w" in mode:
            raise OSError(errno.EROFS, "read-only file system")
        return real_open(path, mode, *arguments, **keywords)

    monkeypatch.setattr(Path, "open", open_for_reading)
    assert [fetch(b"second"), fetch(b"third", "new"), fetch(b"fourth", "new")] == [
        b"first",
        b"third",
        b"fourth",
    ]


def test_a_folder_that_cannot_be_made_is_done_without(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("FCP_ORPAR_CACHE", str(tmp_path / "file" / "cache"))
    assert [fetch(b"first"), fetch(b"second")] == [b"first", b"second"]


def test_the_size_is_bounded_by_dropping_our_oldest_entries(folder, monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 3500)
    (folder / "notes.txt").write_bytes(bytes(9000))
    os.utime(folder / "notes.txt", (0, 0))
    for number in range(1, 7):
        cache.write(f"predicate-{number}", bytes(1000))
        os.utime(folder / f"predicate-{number}", (number, number))
    assert sorted(os.listdir(folder)) == ["notes.txt", "predicate-4", "predicate-5", "predicate-6"]


def test_those_who_start_together_build_once(folder):
    builds = []

    def build():
        builds.append(1)
        time.sleep(0.05)
        return b"code"

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: cache.fetch("runtime", "key", build), range(4))) == {b"code"}
    assert builds == [1]
