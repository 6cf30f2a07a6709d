"""What a render's record and its files' tags know, however the folder is shared or copied."""

import json
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import screenmatch
from clips import contents, save_sequence, small_photo
from screenmatch import ScreenmatchError
from screenmatch.delivery.resume.claims import Claims
from screenmatch.delivery.sinks import sequence
from screenmatch.spec.settings import SETTINGS

LEDGER = ".shot.####.png.screenmatch.json"


@pytest.fixture(autouse=True)
def shot():
    return save_sequence(Path("in"), [small_photo(each)[:20, :30] for each in range(6)], "png")


def together(output, options):
    """Start a job for each of the options at one moment. Return whether each was done."""
    start = threading.Barrier(len(options))

    def job(each):
        start.wait()
        try:
            return screenmatch.apply("in", output, matte="none", threads=1, **each)["ok"]
        except ScreenmatchError as error:
            assert "other settings" in str(error)  # noqa: PT017
            return False

    with ThreadPoolExecutor(len(options)) as pool:
        return list(pool.map(job, options))


def test_of_jobs_with_different_settings_one_wins():
    jobs = [{"target": to, "frames": 1001 + n} for n, to in enumerate(("tv", "phone", "mobile"))]
    for turn in range(8):
        done = together(f"out{turn}", jobs)
        assert sum(done) == len(contents(Path(f"out{turn}"))) == 1
        recipe = json.loads(Path(f"out{turn}", LEDGER).read_text())["recipe"]
        assert recipe["target"] == jobs[done.index(True)]["target"]


def test_jobs_with_the_same_settings_all_succeed(summary):
    for turn in range(4):
        jobs = [{"frames": frames, "resume": True} for frames in ("1001-1004", "1003-1006", None)]
        assert all(together(out := f"out{turn}", jobs))
        assert [path.name for path in Path(out).glob(".*")] == [LEDGER]
        assert summary("in", out, "--resume", "--matte", "none")["kept"] == 6


def test_a_job_at_work_is_not_overwritten_but_a_bare_record_is(cli, monkeypatch):
    def intrude(*arguments, write=sequence.write_still, **keywords):
        with pytest.raises(ScreenmatchError, match="another job is writing"):
            screenmatch.apply("in", "out", target="tv", overwrite=True)
        write(*arguments, **keywords)

    with monkeypatch.context() as patch:
        patch.setattr(sequence, "write_still", intrude)
        assert cli("apply", "in", "out", "--frames", 1001).status == 0
    Path("out/shot.1001.png").unlink()
    assert cli("apply", "in", "out", "--to", "tv").status == 0


def test_a_claim_that_nobody_holds_is_cleared_away():
    mine, theirs = Claims(Path("jobs")), Claims(Path("jobs"))
    with theirs.hold("alive"):
        Path("jobs/killed.0.lock").touch()
        assert mine.others() == ["alive"]
    assert not Path("jobs").exists()


def test_a_copied_folder_still_knows_its_stale_frames(cli, summary):
    cli("apply", "in", "whole")
    cli("apply", "in", "out", "--to", "tv")
    cli("apply", "in", "out", "--frames", "1001-1002", "-y")
    shutil.copytree("out", "copy", copy_function=shutil.copyfile)
    assert "frames 1003-1006 were made" in cli("apply", "in", "copy", "--resume").failure()
    said = cli("apply", "copy", "mixed.mkv", "--strength", 0, "--fps", 24).failure()
    assert "frames 1003-1006 were made with other settings than frame 1001" in said
    assert summary("in", "copy", "--resume", "-y")["written"] == 4
    assert contents(Path("copy")) == contents(Path("whole"))
    assert summary("copy", "a.mkv", "--strength", 0, "--fps", 24)["written"] == 6


def test_a_copy_that_was_half_corrected_is_refused(cli):
    cli("apply", "in", "out", "--strength", 0)
    cli("apply", "in", "out", "--frames", "1001-1002", "-y")
    assert "frames 1003-1006 were made" in cli("apply", "out", "o", "--strength", 0).failure()


def test_one_shot_corrected_among_others_is_one_render(cli, summary):
    Path("one.toml").write_text('[[shot]]\nframes = "1003"\nstrength = 1\n')
    cli("apply", "in", "out", "--strength", 0)
    told = cli("apply", "in", "out", "--strength", 0, "--shots", "one.toml", "--resume", "-y")
    assert "unchanged" not in told.err
    assert told.out.endswith("1 frames, kept 5.\n")
    assert summary("out", "again", "--strength", 0)["written"] == 6


def test_frames_gathered_from_two_renders_are_noticed(cli):
    cli("apply", "in", "out")
    cli("apply", "in", "other", "--to", "tv")
    shutil.copyfile("other/shot.1004.png", "out/shot.1004.png")
    job = ["out", "mixed.mkv", "--strength", 0, "--fps", 24]
    said = cli("apply", *job).failure()
    assert "frames 1004 were made with other settings than frame 1001" in said
    assert not Path("mixed.mkv").exists()
    assert cli("apply", *job, "--frames", "1001-1003").out.endswith("3 frames.\n")
    assert cli("apply", *job, "--mixed", "-y").out.endswith("6 frames.\n")
    assert "frames 1004 were made" in cli("apply", "in", "out", "--resume").failure()
    assert cli("apply", "in", "out", "--resume", "-y").out.endswith("1 frames, kept 5.\n")


def test_frames_that_come_out_as_before_count_as_new(cli, summary):
    cli("apply", "in", "out")
    Path("out", LEDGER).unlink()
    cli("apply", "in", "out", "-y")
    assert summary("in", "out", "--resume")["kept"] == 6


@pytest.mark.parametrize("name", [name for name, row in SETTINGS.items() if row.changes_pixels])
def test_every_setting_is_in_the_record(cli, name):
    row = SETTINGS[name]
    values = {"screen": "20deg", "display": "p3-d65", "model": "paper", "matte": "2.39"}
    values["space"] = "acescct"
    value = values.get(row.kind) or (row.words[-1] if row.words else 500 if name == "peak" else 0.5)
    change = [row.flags[-1]] if row.kind == "switch" else [row.flags[0], value]
    base = ["in", "out", "--model", "acuity"]
    cli("apply", *base, "--frames", 1001)
    assert "other settings" in cli("apply", *base, "--resume", *change).failure()


def test_negative_frame_numbers(cli, summary):
    save_sequence(Path("minus"), [small_photo()] * 5, "png", first=-2)
    assert summary("minus", "out", "--frames", "-2--1")["written"] == 2
    told = summary("minus", "out", "--resume")
    assert (told["kept"], told["written"], told["missing"]) == (2, 3, "")
    assert list(contents(Path("out"))) == list(contents(Path("minus")))


def test_a_wide_range_is_reported_as_runs(cli):
    result = cli("apply", "in", "out", "--frames", "1-5000000", "--json")
    assert "1-1000,1007-5000000 (4999994 in all)" in result.failure()
    told = json.loads(result.out)
    assert (told["written"], told["missing"]) == (6, "1-1000,1007-5000000")
    assert [each["frames"] for each in told["failed"]] == ["1-1000", "1007-5000000"]
