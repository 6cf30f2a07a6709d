"""Records and summaries that earlier releases stored."""

import json
import shutil
from pathlib import Path

import pytest

from released.cases import (
    FILES,
    SEQUENCE,
    assert_holds,
    stored,
)

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")


@pytest.fixture
def later(tmp_path, monkeypatch):
    """Work in a copy of what release 0.2.0 made."""
    monkeypatch.chdir(shutil.copytree(FILES.with_name("0.2.0") / "delivery", tmp_path / "copy"))


def assert_is_begun_again(cli, job, release, count):
    """The record is read, and says that none of its frames may be mixed with today's."""
    assert f"other settings (release {release}, not" in cli("apply", *job, "--resume").failure()
    for expected in ((count, 0), (0, count)):
        summary = json.loads(cli("apply", *job, "--resume", "-y", "--json").out)
        assert (summary["written"], summary["kept"]) == expected


@pytest.mark.usefixtures("copy")
@pytest.mark.parametrize("folder", ["half", "mixed", "whole"])
def test_a_sequence_of_0_1_has_other_settings(cli, folder):
    Path(folder).rename("out")
    assert_is_begun_again(cli, [*SEQUENCE, "--model", "fitted"], "0.1.0", 4)


@pytest.mark.usefixtures("later")
@pytest.mark.parametrize("folder", ["half", "mixed"])
def test_a_sequence_of_0_2_has_other_settings(cli, folder):
    job = ["in", folder, "--to", "phone"]
    assert "frames 1-2 were made" in cli("apply", *job, "--frames", "3-12").failure()
    assert_is_begun_again(cli, job, "0.2.0", 12)


@pytest.mark.usefixtures("later")
def test_a_half_made_video_of_0_2_has_other_settings(cli):
    assert_is_begun_again(cli, ["in", "half.mkv", "--to", "phone", "--fps", 1], "0.2.0", 12)


@pytest.mark.usefixtures("later")
def test_a_preset_of_0_2_gives_the_summary_that_it_gave(cli):
    old = json.loads(Path("summary.json").read_text())
    new = json.loads(cli("apply", "in", "{to}.mkv", "--preset", "preset.toml", "--json").out)
    for was, now in zip([old, *old.pop("outputs")], [new, *new["outputs"]], strict=True):
        del was["seconds"], was["frames_per_second"]
        assert_holds(now, was | {"input": str(Path(was["input"]))})


@pytest.mark.usefixtures("later")
def test_a_frame_of_0_2_still_says_that_it_was_corrected(cli):
    line = cli("apply", "half/f.01.png", "a.png").failure()
    assert "already corrected, from cinema to phone" in line


@pytest.mark.usefixtures("copy")
def test_a_summary_has_all_that_it_had(cli):
    Path("out").mkdir()
    new = json.loads(cli("apply", *SEQUENCE, "--model", "fitted", "--frames", "1-2", "--json").out)
    old = stored("summary.json")
    for key in ("seconds", "frames_per_second"):
        assert type(new[key]) is type(old.pop(key))
    for key in ("input", "output"):
        assert Path(new[key]) == Path(old.pop(key))
    assert_holds(new, old)
