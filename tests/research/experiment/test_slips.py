"""What observers and experimenters do by accident, in Chromium. None of it may spoil an answer."""

import socketserver

import numpy as np
import pytest
from PIL import Image

from screenmatch import ScreenmatchError
from screenmatch.method.settings import Settings
from screenmatch.research.experiment.matching import BarsStudy, RingsStudy
from screenmatch.research.experiment.natural import NaturalStudy
from screenmatch.research.experiment.screening import ScreenStudy, picked_sets
from screenmatch.research.responses import read_responses
from screenmatch.research.sheets import read_rows
from screenmatch.research.stimuli import RING_SETS
from screenmatch.spec.displays import DISPLAYS
from scripted_observer import NAME, Observer


@pytest.fixture
def path(tmp_path):
    return tmp_path / "answers.csv"


@pytest.fixture
def bars(serve, setup, path):
    return serve(BarsStudy(setup), path).url


@pytest.fixture
def seat(new_page):
    return lambda url, name=NAME: Observer(new_page(720, 380), url, name)


def test_a_returning_observer_is_told_the_truth_and_a_double_enter_saves_nothing(seat, bars, path):
    observer = seat(bars).sit(25)
    page = observer.page
    assert "is not recorded" in page.locator("#instructions:visible").inner_text()
    observer.start()
    observer.answer()
    observer.answer()
    page.reload()
    assert "is not recorded" not in page.locator("#instructions:visible").inner_text()
    page.keyboard.press("Enter")
    assert observer.wait() == "2 of 15"
    page.clock.run_for(250)
    assert observer.answer() == "2 of 15"
    assert len(read_responses(path)) == 2
    assert observer.answer() == "3 of 15"


def test_a_name_in_use_is_questioned(seat, bars):
    first = seat(bars, "Ada").sit(25)
    first.start()
    first.answer()
    first.answer()
    second = seat(bars, "ada")
    assert "1 of 15" in second.page.locator("#known:visible").inner_text()
    second.click("Choose another name")
    second.give_name("ADA")
    second.click("That was me: carry on")
    assert second.sit(25).start() == "2 of 15"


def test_measuring_again_keeps_the_corrected_pixels(seat, bars):
    observer = seat(bars).sit(25)
    for again in (lambda: None, observer.page.reload):
        again()
        observer.page.wait_for_selector("#instructions:visible")
        observer.click("Measure again")
        observer.click("Type the size and distance")
        figures = [observer.page.input_value(f"[name={name}]") for name in ("across", "down")]
        assert figures == ["2000", "1500"]
        observer.click("Back")
        observer.sit(25)


@pytest.mark.parametrize(("centimetres", "doubted"), [(13, True), (60, False), (600, True)])
def test_an_unlikely_distance_is_questioned(seat, bars, centimetres, doubted):
    observer = seat(bars)
    observer.type_figures(centimetres)
    page = observer.page
    assert ("Hardly anyone" in page.locator("#measured:visible").inner_text()) == doubted
    page.clock.run_for(1000)
    page.keyboard.press("Enter")
    assert page.locator("#method").is_visible() == doubted


def test_keys_work_on_other_layouts(seat, bars):
    observer = seat(bars).sit(25)
    observer.start()
    # Russian's W and S, then French's W, which lies elsewhere, and the Z in its place.
    for key, code, step in (
        ("ц", "KeyW", 1),
        ("ы", "KeyS", -1),
        ("w", "KeyZ", 1),
        ("z", "KeyW", 0),
    ):
        before = sorted({colour for colour, _ in observer.look()})
        observer.page.dispatch_event("body", "keydown", {"key": key, "code": code})
        after = {colour[0] for colour, _ in observer.look()}
        assert (after != {colour[0] for colour in before}) == bool(step), key


def test_a_key_that_the_gamut_blocks_says_so(seat, serve, setup, path):
    observer = seat(serve(RingsStudy(setup, RING_SETS[:1]), path).url).sit(25)
    observer.start()
    observer.turn(("ArrowLeft", "ArrowRight"), -160)
    assert "stops ←" in observer.page.inner_text("#edge")
    assert "←" in observer.page.locator("kbd.blocked").all_inner_texts()
    observer.turn(("ArrowLeft", "ArrowRight"), 8)
    assert "stops" not in observer.page.inner_text("#edge")
    assert "←" not in observer.page.locator("kbd.blocked").all_inner_texts()


def test_rows_deleted_while_the_server_runs_are_asked_again(seat, serve, setup, path):
    observer = seat(serve(ScreenStudy(setup, count=2, seed=0), path).url).sit(25)
    observer.start()
    first = observer.look()
    observer.answer("1")
    path.write_bytes(path.read_bytes().splitlines(keepends=True)[0])
    assert observer.answer("2") == "2 of 2"
    assert observer.look() == first
    assert observer.answer("3") is None
    assert [row.text("answer") for row in read_rows(path)] == ["slight", "strong"]


def test_the_study_goes_on_however_its_file_is_saved_again(seat, serve, setup, path):
    observer = seat(serve(ScreenStudy(setup, count=4, seed=0), path).url, "Zoë").sit(25)
    observer.start()
    observer.answer("1")
    for encoding, change in (
        ("utf-8", lambda line: line),
        ("utf-16", lambda line: line.replace(",", ";")),
        ("cp1252", lambda line: ";".join(["note", *line.split(";")[::-1]])),
    ):
        lines = path.read_text(encoding="utf-8-sig").splitlines()
        path.write_text("\n".join(map(change, lines)), encoding=encoding)
        last = observer.answer("3")
    assert last is None
    rows = [(row.text("observer"), row.text("answer"), row.text("note")) for row in read_rows(path)]
    assert rows == [
        ("Zoë", "none", "note"),
        *[("Zoë", "strong", "note")] * 2,
        ("Zoë", "strong", ""),
    ]


def test_a_rings_study_keeps_its_sets_when_the_picks_grow(
    seat, serve, setup, cli, monkeypatch, tmp_path, path
):
    picks = tmp_path / "picks.csv"
    screening = seat(serve(ScreenStudy(setup, count=6, seed=0), picks).url).sit(25)
    screening.start()
    screening.answer("3")
    began, screened = picked_sets(picks, path)
    observer = seat(serve(RingsStudy(setup, began, screened), tmp_path / "live.csv").url).sit(25)
    observer.start()
    observer.answer()
    observer.answer()
    path.write_bytes((tmp_path / "live.csv").read_bytes())
    for _ in range(5):
        screening.answer("3")
    assert len(picked_sets(picks, tmp_path / "new.csv")[0]) == 6
    assert picked_sets(picks, path) == (began, 1)

    monkeypatch.setattr(socketserver.BaseServer, "serve_forever", lambda *_: None)
    command = "experiment", "rings", path, "--sets", picks, "--best", 4
    assert "6 trials for each observer" in cli(*command).err
    header, _, *others = picks.read_bytes().splitlines(keepends=True)
    picks.write_bytes(b"".join([header, *others]))
    assert "not among these picks" in cli(*command).failure()


def test_another_picture_under_the_same_name_is_refused(seat, serve, photographs, tmp_path, path):
    picture = photographs / "astronaut.png"

    def study():
        return NaturalStudy([picture], Settings.create(), DISPLAYS["srgb"])

    observer = seat(serve(study(), path).url).sit(10)
    observer.start()
    observer.page.clock.run_for(12_000)
    Image.fromarray(np.asarray(Image.open(picture))[::-1]).save(picture)
    observer.page.keyboard.press("1")
    assert "has changed" in observer.page.locator("#reason:visible").inner_text()
    (tmp_path / "later.csv").write_bytes(path.read_bytes())
    with pytest.raises(ScreenmatchError, match=r"another picture called astronaut\.png"):
        serve(study(), tmp_path / "later.csv")
