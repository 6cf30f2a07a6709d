"""Replacing a set loses nothing of the user's."""

import errno
import json
from pathlib import Path

import pytest

from clips import contents
from screenmatch import ScreenmatchError, ScreenmatchWarning
from screenmatch.luts.folder import MANIFEST, check_folder, checksum, write_folder


def write(folder, files, overwrite=True):
    files = {"look.cube": "look"} | files
    checksums = {name: checksum(text) for name, text in files.items()}
    manifest = json.dumps({"format": 1, "sha256": checksums})
    check_folder(folder, ["look.cube"], overwrite=overwrite)
    write_folder(folder, files | {MANIFEST: manifest}, overwrite=overwrite)


def test_only_the_old_sets_unedited_files_are_removed(tmp_path):
    write(tmp_path, {"look.3dl": "old", "look.csp": "old", "README.txt": "old"})
    (tmp_path / "look.csp").write_text("edited")
    (tmp_path / "mine.cube").write_text("mine")
    (tmp_path / "stills").mkdir()
    with pytest.warns(ScreenmatchWarning, match=r"look\.csp is no part of the new set"):
        write(tmp_path, {"README.txt": "new"})
    kept = {"look.cube", "look.csp", "mine.cube", "stills", "README.txt", MANIFEST}
    assert {path.name for path in tmp_path.iterdir()} == kept
    assert (tmp_path / "README.txt").read_text() == "new"


def test_a_manifest_cannot_reach_outside_its_folder(tmp_path):
    outside, folder = tmp_path / "mine.txt", tmp_path / "set"
    outside.write_text("mine")
    write(folder, {})
    listed = dict.fromkeys(["look.cube", "../mine.txt", str(outside)], checksum("mine"))
    (folder / MANIFEST).write_text(json.dumps({"format": 1, "sha256": listed}))
    write(folder, {})
    assert outside.read_text() == "mine"


@pytest.mark.parametrize("name", ["README.txt", "config.ocio", MANIFEST, "look.3dl"])
def test_a_users_file_of_the_same_name_is_not_replaced(name, tmp_path):
    if name == "look.3dl":
        write(tmp_path, {})
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(ScreenmatchError, match="is in the way"):
        write(tmp_path, {"README.txt": "", "config.ocio": "", "look.3dl": ""})
    assert contents(tmp_path) == before


@pytest.mark.parametrize("text", ["", "[1]", '{"sha256": 3}', "[" * 9999, "\0"], ids=range(5))
def test_a_set_with_a_damaged_manifest_can_be_replaced(text, tmp_path):
    write(tmp_path, {"README.txt": "old"})
    (tmp_path / MANIFEST).write_text(text)
    write(tmp_path, {"README.txt": "new"})
    assert (tmp_path / "README.txt").read_text() == "new"


def test_a_set_of_a_later_format_is_left_alone(tmp_path):
    write(tmp_path, {})
    (tmp_path / MANIFEST).write_text('{"format": 2}')
    before = contents(tmp_path)
    with pytest.raises(ScreenmatchError, match=r"format 2 is later than format 1.*Upgrade"):
        write(tmp_path, {"README.txt": "new"})
    assert contents(tmp_path) == before


def test_a_full_disk_leaves_the_old_set_and_no_new_one(tmp_path, monkeypatch):
    write(tmp_path / "old", {"a.cube": "old", "b.cube": "old"})
    before, write_bytes = contents(tmp_path / "old"), Path.write_bytes

    def fill_up(path, data):
        if data == b"too much":
            raise OSError(errno.ENOSPC, "No space left on device")
        write_bytes(path, data)

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    for name in ("old", "new"):
        with pytest.raises(ScreenmatchError, match="No space left"):
            write(tmp_path / name, {"a.cube": "new", "b.cube": "too much"})
    assert contents(tmp_path / "old") == before
    assert not (tmp_path / "new").exists()


def test_a_rerun_removes_a_killed_runs_files_and_nobody_elses(tmp_path):
    folder = tmp_path / "a_to_b"
    folder.mkdir()
    for name in ("README.txt", "look.cube", "a_to_b_look.3dl", "a_to_b.dctl", "film.mov"):
        (folder / f".{name}.0123abcd.partial").touch()
    write(folder, {})
    assert [path.name for path in folder.glob(".*")] == [".film.mov.0123abcd.partial"]
