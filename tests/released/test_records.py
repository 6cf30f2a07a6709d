"""Records and summaries that earlier releases stored."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

from released.cases import (
    SEQUENCE,
    assert_holds,
    pixels,
    stored,
)

RECORD = ".shot.####.png.screenmatch.json"

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")


@pytest.mark.usefixtures("copy")
def test_a_half_finished_sequence_resumes(cli):
    Path("half").rename("out")
    assert "other settings" in cli("apply", *SEQUENCE, "--resume", "--strength", 2).failure()
    outcome = cli("apply", *SEQUENCE, "--resume", "--json")
    assert outcome.status == 0, outcome.err
    summary = json.loads(outcome.out)
    assert (summary["written"], summary["kept"]) == (2, 2)
    for old in sorted(Path("whole").glob("shot.*")):
        assert np.abs(pixels(f"out/{old.name}") - pixels(old)).max() < 1.01 / 255
        assert np.abs(pixels(f"out/{old.name}") - pixels(old)).mean() < 0.01 / 255


@pytest.mark.usefixtures("copy")
def test_a_record_still_knows_its_frames_of_earlier_settings(cli):
    Path("mixed").rename("out")
    _, time = stored(f"mixed/{RECORD}")["older"]["2"]
    os.utime("out/shot.0002.png", ns=(time, time))  # a checkout does not keep it
    if Path("out/shot.0002.png").stat().st_mtime_ns != time:
        pytest.skip("this file system rounds times")
    assert "frames 2 " in cli("apply", *SEQUENCE, "--resume").failure()


@pytest.mark.usefixtures("copy")
def test_a_summary_has_all_that_it_had(cli):
    Path("out").mkdir()
    new = json.loads(cli("apply", *SEQUENCE, "--frames", "1-2", "--json").out)
    old = stored("summary.json")
    for key in ("seconds", "frames_per_second"):
        assert type(new[key]) is type(old.pop(key))
    for key in ("input", "output"):
        assert Path(new[key]) == Path(old.pop(key))
    assert_holds(new, old)
