import csv
import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from clips import save, small_photo
from screenmatch.compare.answers import Observer, read_answers
from screenmatch.compare.pooling import pooled

SETTINGS = {"model": "acuity", "source": "cinema", "target": "mobile", "source_angle": 18.92}
SETTINGS |= {"lightness": 1, "colour": 1, "tone": 1}


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def sitting(name, values, **cells):
    """Write the strengths that matched or, for truth values, whether the corrected copy did."""
    rows = []
    for number, value in enumerate(values, 1):
        own = {"start": -1.5, "matched": value}
        if isinstance(value, bool):
            own = {"strength": 1, "corrected": "A", "chose": "corrected" if value else "original"}
        seconds = sum(name.encode()) / 100 + number
        rows.append({"trial": number, **SETTINGS, **own, "seconds": seconds, **cells})
    with Path(name).open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    return name


def test_it_pools_both_tests_and_writes_a_preset_that_apply_takes(cli):
    medians, slips = (0.5, 0.7, 1.2), np.array([-0.1, -0.05, 0, 0, 0.05, 0.1])
    extra = {"tone": 0.5, "pivot": 0.2, "protect": "false"}
    names = [
        sitting(f"{n}.csv", each + slips, observer=f"P{n}", **extra)
        for n, each in enumerate(medians)
    ]
    names += [sitting(f"blind{n}.csv", [True] * n + [False] * (20 - n)) for n in (4, 10, 19)]
    result = cli("pool", *names, "--save-preset", "ours.toml")
    lines = [" ".join(line.split()) for line in result.out.splitlines()]
    low, high = stats.ttest_1samp(medians, 0).confidence_interval()
    assert lines[0].endswith("--to mobile --model acuity --tone 0.5 --pivot 0.2 --no-protect")
    assert lines[2] == "P0 6 0.50 0.40 to 0.60"
    assert lines[5] == f"all 3 observers 18 0.80 {low:.2f} to {high:.2f}"
    assert "includes 0" in lines[6]
    assert lines[-2:] == [
        "all 3 observers 60 55% 0% to 100%",
        "The interval includes 50%, so that could be chance.",
    ]
    assert tomllib.loads(Path("ours.toml").read_text())["strength"] == 0.8
    save("photo.png", small_photo())
    assert cli("apply", "photo.png", "out.png", "--preset", "ours.toml").status == 0
    assert "--overwrite" in cli("pool", *names, "--save-preset", "ours.toml").failure()


def test_an_observer_counts_once_however_many_trials_and_files(cli):
    names = [sitting(f"{n}.csv", [True] * 80, observer=n) for n in ("Ada", "ada ", " ADA")]
    assert "One observer says nothing of others" in cli("pool", *names).out
    names += [sitting(f"{n}.csv", [False] * 10, observer=n) for n in "BC"]
    assert cli("pool", *names).out.splitlines()[-2].split()[1:5] == ["3", "observers", "260", "33%"]


def test_a_copy_of_a_file_is_no_second_observer(cli):
    sitting("ab.csv", [0.5, 0.6])
    sitting("ba.csv", [0.5, 0.6], observer="Ada")
    result = cli("pool", "ab.csv", "ba.csv", "ab.csv")
    assert [line.split()[:2] for line in result.out.splitlines()[2:-1]] == [["Ada", "2"]]
    assert "count once" in result.err
    sitting("ab.csv", [0.5, 0.6], observer="Adda")
    assert "Leave one of them out" in cli("pool", "ab.csv", "ba.csv").failure()


def test_other_settings_are_not_mixed(cli):
    changes = [{}, {"target": "tv"}, {"model": "paper"}, {"colour": 0}, {"framing": "height"}]
    names = [sitting(f"{n}.csv", [1.0], **each) for n, each in enumerate(changes)]
    names += [sitting(f"b{n}.csv", [True], strength=n) for n in (1, 2)]
    assert [len(each) for each in read_answers(map(Path, names)).values()] == [1] * 7
    assert "these files hold 5" in cli("pool", *names, "--save-preset", "p.toml").failure()
    assert not Path("p.toml").exists()


def test_a_file_as_a_german_spreadsheet_saves_it():
    clean = Path(sitting("a.csv", [-0.25, 0.5], observer="Jürgen", protect="false", pivot=0.2))
    text = clean.read_text(encoding="utf-8-sig").replace(",", ";").replace(".", ",")
    text = text.replace("acuity", "Acuity", 1).replace(";0,2\n", ";2E-01\n", 1)
    Path("b.csv").write_text(f"Our test\n\n{text.replace('false', 'FALSE')};;\n", encoding="cp1252")
    assert read_answers([Path("b.csv")]) == read_answers([clean])


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"matched": "much"}, "line 2, column 10 (matched)"),
        ({"seconds": ""}, "the cell is empty"),
        ({"target": "wall"}, "(target)"),
        ({"pivot": "#DIV/0!"}, "(pivot)"),
        ({"trial": 1}, "several sittings"),
        ({"format": 2}, "Upgrade screenmatch"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(cli, cells, words):
    assert words in cli("pool", sitting("a.csv", [0.5, 0.6], **cells)).failure()


@pytest.mark.parametrize(("blind", "truth"), [(False, 0), (False, 0.8), (True, 0.5), (True, 0.7)])
def test_the_interval_holds_a_panels_true_value_19_times_in_20(blind, truth):
    """Observers differ more than their trials do, which counting trials would hide."""
    random, panels, found = np.random.default_rng(1), 150, []
    for _ in range(panels):
        if blind:
            values = random.random((5, 20)) < random.beta(6 * truth, 6 * (1 - truth), (5, 1))
        else:
            values = random.normal(random.normal(truth, 0.3, (5, 1)), 0.3, (5, 20))
        found.append(pooled([Observer("", [*map(float, each)]) for each in values], blind=blind))
    assert np.mean([each.value for each in found]) == pytest.approx(truth, abs=0.03)
    covered = sum(low <= truth <= high for _, (low, high) in found)
    assert stats.binom.ppf(0.01, panels, 0.95) <= covered < panels


def test_two_observers_who_agree_by_luck_prove_nothing():
    low, high = pooled([Observer("", [1] * 12 + [0] * 8)] * 2, blind=True).interval
    assert low < 0.5 < high
