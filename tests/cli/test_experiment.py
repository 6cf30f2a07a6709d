import csv
import io
import webbrowser
from pathlib import Path

import pytest

from clips import save, small_photo
from screenmatch.research.experiment.server import Server

pytestmark = pytest.mark.usefixtures("script")


@pytest.fixture
def script(tmp_path, monkeypatch):
    """In place of a browser, give this list's answers and then press Ctrl-C."""
    answers = []

    def serve_forever(server):
        sitting = {"observer": "Simulated", "density": 25, "ratio": 1, "calibration": "typed"}
        sitting |= {"practised": True, "simulated": True, "seconds": 1}
        while answers:
            ticket = server.session.next(sitting)["trial"]["ticket"]
            server.session.answer(sitting | {"ticket": ticket, "answer": answers.pop(0)})
        raise KeyboardInterrupt

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Server, "serve_forever", serve_forever)
    save(tmp_path / "photo.png", small_photo())
    return answers


@pytest.fixture
def experiment(cli, script):
    def run(arguments, *answers):
        script[:] = [{"choice" if isinstance(each, str) else "codes": each} for each in answers]
        return cli("experiment", *arguments.split())

    return run


def rows(name):
    return list(csv.DictReader(io.StringIO(Path(name).read_text(encoding="utf-8-sig"))))


def test_a_study_prints_its_address_and_ends_on_a_summary(experiment, monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", opened.append)
    result = experiment("bars a.csv --from 3H --to 55in@4m --open", [105, 105])
    assert result.status == 0
    url, *summary = result.out.splitlines()
    assert opened == [url]
    assert url.startswith("http://127.0.0.1:")
    assert summary == experiment("summary a.csv").out.splitlines()
    assert summary[-1].startswith("Simulated: 2 of the 2 rows")
    assert "2 of 15 saved" in experiment("bars a.csv --from 3h --to 55in@4m", [9, 9]).err


def test_picks_feed_the_rings(experiment):
    result = experiment("screen s.csv --count 4", "strong", "none", "strong", "slight")
    assert "2 of 4 sets picked" in result.out
    assert "12 trials" in experiment("rings r.csv --sets s.csv", *[[90, 90, 90]] * 12).err

    def colours(row):
        return tuple(round(255 * float(row[f"adjacent_{channel}"])) for channel in "rgb")

    picked = {colours(row) for row in rows("s.csv") if row["answer"] == "strong"}
    assert set(map(colours, rows("r.csv"))) == picked
    assert "6 trials" in experiment("rings best.csv --sets s.csv --best 1").err
    assert "12 trials" in experiment("rings paper.csv --sets 2,4").err
    experiment("screen dull.csv", "none")
    assert "no set was rated strong" in experiment("rings x.csv --sets dull.csv").failure()


def test_the_shares_stand_beside_the_papers_however_the_file_was_saved(experiment):
    experiment("natural n.csv photo.png --repeats 5", *["maybe"] * 10)
    table = rows("n.csv")
    corrected = [row for row in table if row["condition"] == "corrected"]
    corrected[0]["answer"], corrected[1]["answer"] = "Altered", " unaltered"
    with Path("saved.csv").open("w", encoding="utf-16", newline="") as file:
        writer = csv.DictWriter(file, list(table[0]), delimiter=";")
        writer.writeheader()
        writer.writerows(table)
    lines = [" ".join(line.split()) for line in experiment("summary saved.csv").out.splitlines()]
    assert "uncorrected changed 5/5 100% 57% to 100% 28%" in lines
    assert "corrected altered 1/5 20% 4% to 62%" in lines
    assert "corrected changed 4/5 80% 38% to 96% 58%" in lines


@pytest.mark.parametrize(
    ("again", "words"),
    [
        ("bars n.csv", "study natural, not bars"),
        ("natural n.csv photo.png --to tv", "target mobile, not tv"),
        ("natural n.csv photo.png --monitor gamma22", "display srgb, not gamma22"),
        (
            "natural n.csv photo.png --strength 0.5",
            "Give the options and the files that it began with",
        ),
        ("rings r.csv --sets n.csv", "study"),
    ],
)
def test_a_file_is_not_mixed_with_another_study(experiment, again, words):
    experiment("natural n.csv photo.png", "maybe")
    before = Path("n.csv").read_bytes()
    assert words in experiment(again).failure()
    assert Path("n.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("bars a.txt", "must end in .csv"),
        ("bars absent/a.csv", "no folder"),
        ("bars a.csv --to cinema", "same size"),
        ("bars a.csv --monitor display-p3", "--monitor srgb"),
        ("rings a.csv --sets 5", "unknown ring set"),
        ("natural photo.png photo.png", "must end in .csv"),
        ("natural a.csv photo.png ./photo.png", "two pictures are called"),
        ("natural a.csv absent.png", "absent.png"),
        ("natural a.csv photo.png --crop 0", "--crop must be"),
        ("summary a.csv", "cannot read"),
    ],
)
def test_bad_input_is_refused_and_leaves_nothing(experiment, tmp_path, arguments, words):
    assert words in experiment(arguments).failure()
    assert [path.name for path in tmp_path.iterdir()] == ["photo.png"]


def test_an_empty_or_later_file_is_named(experiment):
    experiment("screen s.csv")
    assert "no answers yet" in experiment("summary s.csv").failure()
    experiment("screen s.csv", "none")
    Path("s.csv").write_bytes(Path("s.csv").read_bytes().replace(b"\n1,", b"\n2,"))
    assert "Upgrade" in experiment("summary s.csv").failure()
    resumed = experiment("screen s.csv", "none")
    assert ("Upgrade" in resumed.failure(), len(rows("s.csv"))) == (True, 1)
