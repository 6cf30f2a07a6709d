import os
import time
from unittest.mock import Mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from screenmatch import ScreenmatchError
from screenmatch.files import atomic_output, read_text, write_text


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_text_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    path = tmp_path / "text"
    path.write_bytes(f"name = 'café'{newline}".encode(encoding))
    assert read_text(path, limit=100) == "name = 'café'\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"x" * 101, "limit of 100"), (b"\x89PNG\0\0\0\0", "not a text"), (None, "cannot read")],
)
def test_bad_text_files(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "text").write_bytes(content)
    with pytest.raises(ScreenmatchError, match=cause):
        read_text(tmp_path / "text", limit=100)


def test_overwrites_only_when_asked(tmp_path):
    path = tmp_path / ("x" * 250)
    write_text(path, "first", overwrite=False)
    with pytest.raises(ScreenmatchError, match="--overwrite"):
        write_text(path, "second", overwrite=False)
    assert path.read_text() == "first"
    write_text(path, "second", overwrite=True)
    assert path.read_text() == "second"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space"), ScreenmatchError)],
)
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, failure, raised):
    path = tmp_path / "out"
    path.write_text("old")

    def fail_midway():
        with atomic_output(path, overwrite=True) as partial:
            partial.write_text("half")
            raise failure

    with pytest.raises(raised):
        fail_midway()
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_file_that_appears_meanwhile_is_kept(tmp_path):
    path = tmp_path / "out"
    with pytest.raises(ScreenmatchError, match="exists"), atomic_output(path, overwrite=False):
        path.write_text("theirs")
    assert path.read_text() == "theirs"


@pytest.mark.parametrize(
    ("name", "cause"),
    [(".", "is a folder"), ("missing/out", "no folder"), (os.devnull, "ordinary")],
)
def test_bad_outputs(tmp_path, name, cause):
    with pytest.raises(ScreenmatchError, match=cause):
        write_text(tmp_path / name, "text", overwrite=True)


@pytest.mark.skipif(os.name != "posix", reason="needs modes")
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o444, 0o666, 0o755], ids=oct)
def test_a_replaced_file_keeps_its_mode_and_is_never_more_open(tmp_path, mode):
    path = tmp_path / "out"
    path.write_text("old")
    path.chmod(mode)
    with atomic_output(path, overwrite=True) as partial:
        assert partial.stat().st_mode & 0o777 == mode | 0o600
        partial.write_text("new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", mode)


@pytest.mark.skipif(os.name != "posix" or os.geteuid(), reason="needs to give a file away")
def test_a_replaced_file_keeps_its_group_or_else_shuts_the_new_one_out(tmp_path, monkeypatch):
    path = tmp_path / "out"
    path.touch()
    path.chmod(0o640)
    os.chown(path, -1, 1234)
    write_text(path, "new", overwrite=True)
    assert (path.stat().st_gid, path.stat().st_mode & 0o777) == (1234, 0o640)
    monkeypatch.setattr(os, "chown", Mock(side_effect=PermissionError))
    write_text(path, "newer", overwrite=True)
    assert path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("name", ["out", "x" * 250, "[a].*"])
def test_success_removes_what_killed_writers_of_that_file_left(tmp_path, name):
    dead, live = (tmp_path / f".{name[:200]}.0123abc{n}.partial" for n in "12")
    another = tmp_path / ".other.0123abcd.partial"
    for each in (dead, live, another):
        each.touch()
    with atomic_output(tmp_path / name, overwrite=False):
        os.utime(live, (time.time() + 1,) * 2)
    assert set(tmp_path.iterdir()) == {tmp_path / name, live, another}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@given(st.lists(st.sampled_from(["José", "É", "Zoë", "5°", "2×3", "“Q”", "µ", "AB"]), max_size=3))
def test_short_names_among_numbers_are_read_right(tmp_path_factory, encoding, names):
    text = "observer,match\n" + "".join(f"{name},0.77\n" for name in names) * 20
    path = tmp_path_factory.mktemp("text") / "answers.csv"
    path.write_bytes(text.encode(encoding))
    assert read_text(path, limit=10_000) == text
