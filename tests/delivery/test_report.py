import io
import json
import re
import sys
from pathlib import Path

import colour
import numpy as np
import pytest

import screenmatch
from browsers import screenshot
from clips import contents, ffmpeg, load, needs_ffmpeg, save, save_sequence
from pictures import delta_e, photograph
from reels import reel
from screenmatch.delivery.report.gallery import Views
from screenmatch.delivery.report.measuring import Measures, measure, sample
from screenmatch.delivery.report.page import Reported, Row, report_html
from screenmatch.delivery.request.shots import Master, Shot
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.timecode import Timecode
from screenmatch.method import colorimetry
from screenmatch.method.matte import Area
from screenmatch.method.settings import Settings
from screenmatch.spec.displays import DISPLAYS

NAME = '</script><b>"Café"</b>'
EDL = f"""FCM: DROP FRAME
001 AX V C 00:00:00:00 00:00:00:03 00:00:59:20 00:00:59:23
* FROM CLIP NAME: /mnt/secret/slate.mov
* SCREENMATCH bypass
002 AX V C 00:00:00:00 00:00:00:20 00:00:59:23 00:01:00:15
* FROM CLIP NAME: {NAME}
003 B V D 004 00:00:00:00 00:00:00:10 00:01:00:15 00:01:00:25
* SCREENMATCH strength=0.5
"""
CLOCK = {"fps": 29.97, "start_timecode": "00:00:59;20"}


@pytest.fixture
def film():
    Path("cut.edl").write_text(EDL)
    frames = [frame for frame, _ in reel((128, 72))]
    save_sequence(Path("in"), frames, "tif", first=1)
    return frames


def render(output="out/s.####.tif", **options):
    options = {"shots": "cut.edl", "report": "r.html"} | CLOCK | options
    source = Path("in/shot.####.tif").absolute()
    return screenmatch.apply(source, Path(output).absolute(), display="rec709", **options)


def data_of(path="r.html"):
    return json.loads(re.search('"application/json">(.*?)</script>', Path(path).read_text())[1])


def measured(before, after, display):
    pictures = (TaggedPicture(np.float32(each), DISPLAYS[display]) for each in (before, after))
    return measure(*(sample(each, Area(0, 0, *each.size)) for each in pictures))


@pytest.mark.parametrize("display", DISPLAYS)
def test_the_measures_are_those_of_colour_science(display):
    random = np.random.default_rng(1)
    before = random.random((60, 90, 3))
    after = np.clip(before + random.normal(0, 0.03, before.shape), 0, 1)
    found, shown = measured(before, after, display), DISPLAYS[display]
    sizes = delta_e(before, after, display)
    assert found[:2] == pytest.approx([sizes.mean(), np.percentile(sizes, 99)], rel=0.005)
    old, new = (colour.Lab_to_LCHab(colorimetry.to_lab(each, shown)) for each in (before, after))
    turns = np.abs((new - old + 180)[..., 2] % 360 - 180)[np.minimum(old, new)[..., 1] > 10]
    assert found[2:4] == pytest.approx([turns.mean(), np.percentile(turns, 99)], rel=0.01)
    light = 100 * colorimetry.eotf(colorimetry.to_code(after, shown), shown).max(axis=-1)
    assert (found.average_after, found.peak_after) == pytest.approx(
        [light.mean(), light.max()], rel=0.002
    )


def test_the_share_outside_r103_or_p3():
    before = np.full((10, 10, 3), 0.5)
    after = before.copy()
    before[0], after[0], after[1, :, 0], after[2, :, 2] = 1.04, 1.06, -0.06, -0.04
    assert measured(before, after, "rec709")[-2:] == (0, 20)
    edge = colorimetry.conversion_matrix(DISPLAYS["p3-d65"], DISPLAYS["rec2020"])[:, 1]
    before[0], after[:3] = colorimetry.eotf_inverse(edge, DISPLAYS["rec2100-pq"]), (0, 0.6, 0)
    assert measured(before, after, "rec2100-pq")[-2:] == (0, 30)


def test_scattered_pixels_stand_for_the_whole_of_a_still():
    photo = photograph("coffee")
    screenmatch.apply(save(Path("a.tif"), photo), "b.tif", display="rec709", report="r.html")
    sizes = delta_e(photo, load("b.tif")[0])
    (output,) = data_of()["outputs"]
    assert output["series"]["mean"] == pytest.approx([sizes.mean()], rel=0.03)
    assert output["series"]["high"] == pytest.approx([np.percentile(sizes, 99)], rel=0.05)
    assert len(set(output["worst"][0]["pictures"])) == 3


def test_resumed_and_chunked_jobs_give_the_same_report(film, tmp_path):
    render()
    page = Path("r.html").read_text()
    assert str(tmp_path) not in page
    assert "secret" not in page
    render("parts/s.####.tif", frames="1-20", report=None)
    render("parts/s.####.tif", frames="30-48", report="part.html", threads=1)
    assert render("parts/s.####.tif", resume=True)["written"] == 9
    assert Path("r.html").read_text() == page
    assert contents(Path("parts")) == contents(Path("out"))
    assert render("parts/s.####.tif", resume=True)["written"] == 0
    assert Path("r.html").read_text() == page


def test_each_rung_may_have_its_own_page_in_a_folder_that_the_job_makes(film):
    render("{to}/s.####.tif", target=["mobile", "tv"], report="{to}/r.html", frames="5-6")
    for target in ("mobile", "tv"):
        (output,) = data_of(f"{target}/r.html")["outputs"]
        assert output["screens"] == f"cinema to {target}"


@pytest.mark.parametrize("name", ["s.####.tif", "film.mkv"])
def test_so_does_a_farm(film, name):
    distributed = pytest.importorskip("distributed")
    for folder in ("here", "farm"):
        Path(folder).mkdir()
    options = {"mask": save(Path("mask.png"), film[0]), "resume": True}
    shots = render(f"here/{name}", **options)["shots"]
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        address = cluster.scheduler_address
        summary = render(f"farm/{name}", scheduler=address, report="farm.html", **options)
    assert summary["shots"] == shots
    assert Path("farm.html").read_bytes() == Path("r.html").read_bytes()


@needs_ffmpeg
def test_and_a_pipe_catches_the_same_worst_frames(film, monkeypatch):
    ffmpeg("-i in/shot.%04d.tif -pix_fmt yuv420p film.y4m")
    screenmatch.apply("film.y4m", "a.y4m", report="a.html")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path("film.y4m").read_bytes())))
    screenmatch.apply("-", "b.y4m", report="b.html")
    screenmatch.apply("film.y4m", "c.y4m")
    assert Path("a.y4m").read_bytes() == Path("c.y4m").read_bytes()
    from_file, piped = (data_of(each)["outputs"][0] for each in ("a.html", "b.html"))
    assert from_file["worst"]
    assert (piped["series"], piped["worst"]) == (from_file["series"], from_file["worst"])


def test_a_feature_fits_in_five_megabytes_and_loses_no_spike():
    random, count = np.random.default_rng(2), 130_000
    choices = [Measures(*each) for each in random.uniform(0, 9, (999, 10)).round(3).tolist()]
    measures = {n: choices[n % 999] for n in range(count)}
    measures[77_777] = choices[0]._replace(high=55.5)
    shots = [
        Shot(range(n, n + 26), name=f"{n} 夜" * 9, trims={"tone": 0.5}) for n in range(0, count, 26)
    ]
    rows = [Row(each.frames, each, Area(0, 138, 1920, 804), 2.39, 7.4) for each in shots]
    noise = TaggedPicture(random.random((90, 160, 3), np.float32), DISPLAYS["rec709"])
    output = Reported("a.mov", Settings.create(), rows, measures, {0: Views(noise, noise)})
    master = Master(range(count), 24.0, Timecode.parse("10:00:00:00"))
    Path("r.html").write_text(report_html("film.mov", master, shots, [output, output]))
    assert Path("r.html").stat().st_size < 5_000_000
    assert max(data_of()["outputs"][1]["series"]["high"]) == 55.5


def test_a_colourist_reads_it_and_saves_its_shots(film, new_page):
    render("{to}/s.####.tif", target=["mobile", "tv"])
    page, requests = new_page(1300, 1000), []
    page.on("request", lambda each: requests.append(each.url.split(":")[0]))
    page.goto(Path("r.html").absolute().as_uri())
    assert set(requests) <= {"file", "data"}
    rows = [each.split("\t") for each in page.locator("#shots tbody tr").all_inner_texts()]
    assert [each[:4] for each in rows] == [
        ["00:00:59;20", "00:00:59;23", "1-3", "slate.mov"],
        ["00:00:59;23", "00:01:00;13", "4-21", NAME],
        ["00:01:00;13", "00:01:00;15", "22-23", NAME],
        ["00:01:00;15", "00:01:00;25", "24-33", ""],
        ["00:01:00;25", "00:01:01;10", "34-48", ""],
    ]
    assert rows[0][4:] == ["128×72, 1.78:1", "7.38°", "bypass", "0.0°", "0.00", "0.00"]

    # The pointer reads out what frame 15 really measures.
    assert page.locator("#plots svg path[data-measure]").count() == 10
    box = page.locator("#plots svg").first.bounding_box()
    page.mouse.move(box["x"] + 48 + (box["width"] - 58) * 14.5 / 48, box["y"] + 50)
    assert page.inner_text("#place").startswith("00:01:00;06 · frame 15")
    sizes = delta_e(film[14][9:-9], load("mobile/s.0015.tif")[0][9:-9])
    assert float(page.locator("output").first.inner_text()) == pytest.approx(
        sizes.mean(), abs=0.002
    )

    before, after = (screenshot(each) for each in page.locator(".frame img").all()[:2])
    assert before.std() > 20
    assert abs(before.mean() - after.mean()) < 2
    image = page.locator(".frame img").first
    image.hover()
    page.mouse.down()
    assert image.get_attribute("alt") == "After"
    page.mouse.up()

    page.click("th >> text=ΔE00, 99th")
    assert page.locator("#shots tbody tr").last.inner_text().startswith("00:00:59;20")
    page.locator("#shots tbody tr").last.click()
    assert page.is_enabled("#whole")
    mean = page.locator("dd").first.inner_text()
    page.select_option("#output", index=1)
    assert 0 < float(page.locator("dd").first.inner_text()) < float(mean)

    with page.expect_download() as download:
        page.click("#save")
    download.value.save_as("saved.toml")
    options = {"target": ["mobile", "tv"], "shots": "saved.toml", "resume": True}
    assert render("{to}/s.####.tif", **options)["written"] == 0
    edited = Path("saved.toml").read_text().replace('"34-48"', '"34-48"\nlightness = 0')
    Path("saved.toml").write_text(edited)
    assert render("{to}/s.####.tif", overwrite=True, **options)["written"] == 2 * 15
