import webbrowser

import numpy as np
from PIL import Image

from clips import small_photo
from pages import data_of
from screenmatch.compare import demo
from screenmatch.compare.chart import RING_CENTRES

TEST_RADIUS = 119


def middle_rings(path):
    pixels = np.asarray(Image.open(path)).astype(int)
    return [pixels[y, x + TEST_RADIUS] for x, y in RING_CENTRES]


def test_equal_rings_are_pushed_away_from_their_neighbours(cli, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", opened.append)
    result = cli("demo", tmp_path / "new" / "folder", "--open")
    before, after = sorted((tmp_path / "new" / "folder").glob("*.png"))
    assert result.status == 0
    page = before.with_name("compare.html")
    assert result.out == f"Open {page} in a browser.\n"
    assert opened == [page.resolve().as_uri()]
    assert Image.open(after).size == (1920, 1080)
    assert data_of(page.read_text(encoding="utf-8"))["name"] == before.name
    first, second, third, fourth = middle_rings(before)
    assert (first == second).all()
    assert (third == fourth).all()
    # The first of each pair lies between blue rings, whose blue it takes on at a small size.
    first, second, third, fourth = middle_rings(after)
    assert first[2] < second[2] - 5
    assert third[2] < fourth[2] - 5


def test_a_second_run_succeeds_but_replaces_nobody_elses_file(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(demo, "draw_chart", small_photo)  # five runs of the real one are slow
    assert cli("demo").out == cli("demo").out != ""
    chart = tmp_path / "screenmatch-demo" / "chart_mobile.png"
    chart.write_text("mine")
    assert "--overwrite" in cli("demo").failure()
    assert chart.read_text() == "mine"
    chart.unlink()
    page = chart.with_name("compare.html")
    page.write_text("mine too")
    assert "--overwrite" in cli("demo").failure()
    assert page.read_text() == "mine too"
    chart.write_text("mine")
    assert cli("demo", "--overwrite").status == 0
    assert page.read_text(encoding="utf-8").startswith("<!doctype html>")
    assert Image.open(chart).size == (90, 60)


def test_a_file_in_place_of_the_folder_is_refused(cli, tmp_path):
    (tmp_path / "file").touch()
    assert "cannot make this folder" in cli("demo", tmp_path / "file").failure()
