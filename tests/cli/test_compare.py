import base64
import io
import webbrowser
from dataclasses import fields

import av
import colour
import numpy as np
import PyOpenColorIO as ocio
import pytest

from clips import ffmpeg, load, needs_ffmpeg, save, save_sequence, small_photo
from pages import data_of, decode
from pictures import delta_e
from screenmatch.compare import excerpt as comparison_excerpt
from screenmatch.compare import page as comparison_page
from screenmatch.media.reading import Reading
from screenmatch.method.settings import Settings
from screenmatch.spec.settings import SETTINGS

CG_CONFIG = "ocio://cg-config-latest"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "photo.png", small_photo())


@pytest.fixture
def compare(cli, tmp_path):
    """Run the command, and return the data in its page."""

    def run(source, options=""):
        result = cli("compare", source, "page.html", "--overwrite", *options.split())
        assert result.status == 0, result.err
        return data_of((tmp_path / "page.html").read_text(encoding="utf-8")) | {"said": result.err}

    return run


def options_of(page):
    """Return the options of the page's command as it opens."""
    settings = page["settings"]
    return {
        each["key"]: settings.get(each.get("setting"), each.get("value"))
        for each in page["options"]
    }


def excerpt_of(page):
    data = io.BytesIO(base64.b64decode(page["excerpt"]["url"].partition(",")[2]))
    with av.open(data) as container:
        return [frame.to_ndarray(format="rgb24") for frame in container.decode(video=0)]


def corrected(frame, index=0):
    return decode(frame["original"]) + decode(frame["results"][index]["change"]) - np.uint8(128)


def test_it_prints_the_figures_and_replaces_a_page_only_when_asked(cli, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", opened.append)
    result = cli("compare", "photo.png", "page.html", "--strengths", "0, 0.5", "--open")
    rows = [line.split() for line in result.out.splitlines()[1:]]
    assert [row[1] for row in rows] == ["0", "0.5", "1"]
    assert 0 == float(rows[0][2]) < float(rows[1][2]) < float(rows[2][2]) < float(rows[2][3])
    assert opened == [(tmp_path / "page.html").resolve().as_uri()]
    assert "No browser" in result.err
    assert "--overwrite" in cli("compare", "photo.png", "page.html").failure()


def test_a_default_strength_beyond_the_limit_is_dropped(compare):
    page = compare("photo.png", "--from large-format")
    assert page["strengths"] == [0.25, 0.5, 1]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("photo.png page.png", "must end in .html"),
        ("absent.png page.html", "absent.png"),
        ("photo.png absent/page.html", "no folder"),
        ("photo.png page.html --frames 1", "Leave out --frames"),
        ("photo.png page.html --frames 1-25", "at most 24 frames"),
        ("photo.png page.html --strengths 1,x", "must be a number"),
        ("photo.png page.html --strengths 4", "the limit is 3"),
        ("photo.png page.html --strengths .1,.2,.3,.4,.5,.6,.7,.8", "at most 8"),
        ("photo.png", "or add --serve"),
        ("photo.png page.html --host 127.0.0.1", "Add --serve"),
        ("photo.png --serve --host=", "--host is empty"),
        ("photo.png page.html --excerpt 31", "--excerpt"),
        ("photo.png page.html --out-display rec2100-pq", "tone mapping"),
        ("photo.png page.html --working-space ACEScg", "Leave out --working-space"),
    ],
)
def test_bad_input_is_refused_and_leaves_nothing(cli, tmp_path, arguments, words):
    assert words in cli("compare", *arguments.split()).failure()
    assert [path.name for path in tmp_path.iterdir()] == ["photo.png"]


@pytest.mark.parametrize(
    ("display", "primaries", "gamma", "monitor"),
    [
        ("rec709", "ITU-R BT.709", 2.4, "sRGB"),
        ("p3-d65", "P3-D65", 2.6, "Display P3"),
        ("rec2020", "ITU-R BT.2020", 2.4, "Display P3"),
    ],
)
def test_pictures_are_converted_for_the_browser(compare, display, primaries, gamma, monitor):
    (frame,) = compare("photo.png", f"--display {display} --strengths 1")["frames"]
    light = colour.RGB_to_RGB((small_photo() / 255) ** gamma, primaries, monitor)
    wanted = 255 * colour.cctf_encoding(light.clip(0, 1), "sRGB")
    assert np.abs(decode(frame["original"]) - wanted).max() < 0.7
    assert f"Converted from {display}" in frame["colourNotes"]


def test_hdr_keeps_its_shadows_and_rolls_its_highlights_off(compare, tmp_path):
    nits = np.array([2, 20, 100, 203, 500, 1000])
    codes = colour.models.eotf_inverse_ST2084(nits).astype(np.float32)
    save(tmp_path / "pq.tif", np.tile(codes[None, :, None], (8, 1, 3)))
    (frame,) = compare("pq.tif", "--display rec2100-pq --strengths 1")["frames"]
    shown = decode(frame["original"])[0, :, 1].astype(int)
    assert shown[:3] == pytest.approx(255 * colour.cctf_encoding(nits[:3] / 203, "sRGB"), abs=0.6)
    assert (np.diff(shown) > 2).all()
    assert shown[-1] == 255
    assert "tone mapped" in frame["colourNotes"]


def test_alpha_shows_over_black_and_a_nan_spoils_nothing(compare, tmp_path):
    pixels = np.full((8, 8, 4), 0.5, np.float32)
    pixels[0, 0, 0], pixels[0, 1] = np.nan, 0
    save(tmp_path / "odd.exr", pixels)
    (frame,) = compare("odd.exr", "--display srgb --strengths 1")["frames"]
    assert decode(frame["original"])[0, :3, 0].tolist() == [0, 0, 128]
    assert np.isfinite(frame["results"][0]["p99"])


def test_a_large_anamorphic_picture_is_reduced_to_its_true_shape(compare, tmp_path, monkeypatch):
    monkeypatch.setattr(comparison_page, "PICTURE_PIXELS", 90 * 30)
    save(tmp_path / "scope.tif", small_photo(), {"PixelAspectRatio": 2.0})
    (frame,) = compare("scope.tif")["frames"]
    assert corrected(frame).shape == (30, 90, 3)
    assert "Reduced in linear light from 90 × 60" in frame["notes"]


def test_a_dark_frame_takes_the_films_matte_as_it_does_in_apply(compare, cli, tmp_path):
    frames = [np.pad(small_photo(n), ((10, 10), (0, 0), (0, 0))) for n in range(3)]
    frames[1][:20] = frames[1][-20:] = 0  # alone, this frame would seem to have deeper bars
    save_sequence(tmp_path / "shot", frames, "png")
    page = compare("shot/shot.####.png", "--frames 1002 --strengths 1")
    assert cli("apply", "shot/shot.####.png", "mobile_shot.####.png").status == 0
    applied, _ = load(tmp_path / "mobile_shot.1002.png")
    assert np.array_equal(corrected(page["frames"][0]), applied[10:-10])


def test_each_shot_has_its_own_bars_and_the_excerpt_ends_where_they_change(compare, cli, tmp_path):
    frames = [small_photo(n).clip(40) for n in range(8)]
    for each in frames[:3]:
        each[:11] = each[-11:] = 0
    shot = save_sequence(tmp_path / "shot", frames, "png")
    page = compare(shot, "--frames 1001,1008 --strengths 1")
    assert cli("apply", shot, "mobile/").status == 0
    scope, full = (load(tmp_path / "mobile" / f"shot.{n}.png")[0] for n in (1001, 1008))
    assert np.array_equal(corrected(page["frames"][0]), scope[11:-11])
    assert np.array_equal(corrected(page["frames"][1]), full)
    assert page["excerpt"]["numbers"] == [1001, 1002, 1003]


@needs_ffmpeg
def test_video_is_read_as_the_user_says(compare, cli, tmp_path):
    ffmpeg("-loop 1 -i photo.png -frames 6 -vf setfield=tff -c:v ffv1 -pix_fmt yuv444p clip.mkv")
    assert "--progressive" in cli("compare", "clip.mkv", "page.html").failure()
    assert len(compare("clip.mkv", "--progressive --strengths 1")["frames"]) == 4
    options = "--matrix bt601 --range limited --progressive"
    page = compare("clip.mkv", f"{options} --display srgb --start-frame 11 --frames 12,16")
    assert [frame["number"] for frame in page["frames"]] == [12, 16]
    assert np.abs(decode(page["frames"][0]["original"]) - small_photo().astype(int)).max() <= 2
    assert (
        options_of(page).items()
        >= {"matrix": "bt601", "range": "limited", "progressive": True}.items()
    )
    assert "start-frame" not in options_of(page)


def test_every_setting_that_changes_pixels_reaches_the_pages_command(compare):
    changes = {"source": "laptop", "target": "55in@2.7m", "display": "rec2100-pq", "peak": 400}
    changes |= {"out_display": "rec2100-hlg", "model": "paper", "strength": 0.7, "lightness": 0.6}
    changes |= {"colour": 0.5, "tone": 0.4, "framing": "fit", "pivot": 0.2, "protect": False}
    changes |= {"matte": 2.39, "engine": "reference"}
    assert {*changes, "working_space"} == {
        name for name, row in SETTINGS.items() if row.changes_pixels
    }
    wanted = {SETTINGS[name].flags[0][2:]: value for name, value in changes.items()}
    flags = " ".join(f"--{key} {value}" for key, value in wanted.items() if key != "protect")
    assert options_of(compare("photo.png", f"{flags} --no-protect --strengths 0.7")) == wanted
    assert set(options_of(compare("photo.png", "--strengths 1"))) == {
        "from",
        "to",
        "model",
        "strength",
        "lightness",
        "colour",
        "tone",
    }


def test_every_way_of_reading_has_a_flag_of_apply(cli):
    given = {
        each.name: "x" for each in fields(Reading) if each.name not in ("display", "transform")
    }
    options = comparison_page.page_options(Settings.create(), {}, Reading(**given))
    usage = cli("apply", "--help").out
    assert [each["key"] for each in options if f"--{each['key']}" not in usage] == []
    assert sum(each.get("value") == "x" for each in options) == len(given) - 1  # not start_frame


def test_a_show_lut_comes_first_and_is_in_the_command(compare, tmp_path):
    (tmp_path / "half.cube").write_text("LUT_1D_SIZE 2\n0 0 0\n0.5 0.5 0.5\n")
    page = compare("photo.png", "--lut half.cube --display srgb --strengths 1")
    assert np.abs(decode(page["frames"][0]["original"]) - small_photo() / 2).max() <= 0.51
    assert options_of(page)["lut"] == "half.cube"


@pytest.mark.parametrize(
    ("size", "bars", "target", "angle"),
    [
        ((100, 239), 0, "55in@2.7m", 10.78),
        ((134, 320), 23, "55in@2.7m", 10.78),
        ((64, 36), 0, "phone", 18.85),
    ],
)
def test_the_angles_follow_the_pictures_shape(compare, tmp_path, size, bars, target, angle):
    picture = np.pad(np.full((*size, 3), 128, np.uint8), ((bars, bars), (0, 0), (0, 0)))
    page = compare(
        save(tmp_path / "shape.png", picture), f"--model acuity --to {target} --strengths 1"
    )
    assert page["angles"] == pytest.approx([18.92, angle], abs=0.012)
    assert f"{target} ({page['angles'][1]:.2f} degrees)" in page["said"]


@needs_ffmpeg
def test_a_rotated_video_counts_as_upright(compare):
    ffmpeg("-loop 1 -i photo.png -frames 3 -vf scale=64:36,setsar=1 -c:v png flat.mov")
    ffmpeg("-i flat.mov -c copy -metadata:s:v rotate=90 turned.mov")
    page = compare("turned.mov", "--model acuity --to phone --strengths 1 --frames 2")
    assert page["angles"][1] == pytest.approx(18.85, abs=0.005)
    assert [each.shape for each in excerpt_of(page)] == [(64, 36, 3)] * 2
    assert "stops early" not in page["said"]


def test_the_excerpt_starts_at_the_first_frame_named_and_states_its_size(
    compare, tmp_path, monkeypatch
):
    monkeypatch.setattr(comparison_excerpt, "PIXELS", 60 * 40)
    frames = [np.full((60, 90, 3), (30 * n, 200 - 20 * n, 90), np.uint8) for n in range(8)]
    shot = save_sequence(tmp_path / "shot", frames, "png")
    page = compare(shot, "--model acuity --strengths 1 --frames 1003 --excerpt 0.17")
    assert page["excerpt"]["numbers"] == [1003, 1004, 1005, 1006]
    assert "frames 1003 to 1006, 0.2 s at 60 × 40 and 24 frames a second" in page["said"]
    for shown, wanted in zip(excerpt_of(page), frames[2:6], strict=True):
        assert delta_e(shown, wanted[:40, :60]).max() < 1.5
    assert (
        compare(shot, "--model acuity --strengths 1 --frames 1003 --excerpt 0")["excerpt"] is None
    )

    (tmp_path / "shot" / "shot.1006.png").write_text("damaged")
    page = compare(shot, "--model acuity --strengths 1 --frames 1003 --matte none")
    assert page["excerpt"]["numbers"] == [1003, 1004, 1005]
    assert "stops early" in page["said"]


@pytest.mark.parametrize("options", ["--model fitted", "--model acuity --pivot mean"])
def test_what_is_not_local_gets_fixed_pictures_and_the_reason(compare, options):
    page = compare("photo.png", f"{options} --strengths 1")
    assert page["shaders"] is None
    assert "not local" in page["said"]


def test_the_page_names_files_and_none_of_their_folders(compare, cli, tmp_path):
    secret = tmp_path / "secret-client"
    shot = save_sequence(secret, [small_photo()] * 2, "png")
    (secret / "half.cube").write_text("LUT_1D_SIZE 2\n0 0 0\n0.5 0.5 0.5\n")
    (secret / "show.ocio").write_text(ocio.Config.CreateFromFile(CG_CONFIG).serialize())
    assert cli("model", "acuity", secret / "own.toml").status == 0
    model = (secret / "own.toml").read_text().replace('"acuity"', '"own"')
    (secret / "own.toml").write_text(model)
    for source, options, names in (
        (shot, f"--lut {secret}/half.cube --model {secret}/own.toml", {"half.cube", "own.toml"}),
        (secret, f"--ocio {secret.name}/show.ocio --ocio-input ACEScct", {"show.ocio"}),
        (secret / "shot.1001.png", f"--ocio {CG_CONFIG} --ocio-input ACEScct", {CG_CONFIG}),
    ):
        page = compare(source, f"{options} --display srgb --strengths 1")
        assert names <= set(options_of(page).values())
        assert page["name"] == (shot if source == secret else source).name
        text = (tmp_path / "page.html").read_text(encoding="utf-8")
        assert tmp_path.name not in text
        assert secret.name not in text


@needs_ffmpeg
def test_a_clip_with_one_key_frame_gives_four_frames(compare):
    ffmpeg("-f lavfi -i testsrc2=s=64x36:d=10 -c:v libx264 clip.mp4")
    page = compare("clip.mp4", "--strengths 1 --excerpt 0 --matte none")
    assert [frame["number"] * 4 // 251 for frame in page["frames"]] == [0, 1, 2, 3]


@needs_ffmpeg
def test_the_peak_is_the_masters_unless_it_is_given(compare):
    master = "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(6000000,1)"
    ffmpeg(
        "-loop 1 -i photo.png -frames 1 -c:v libx265 -pix_fmt yuv420p10le -colorspace bt2020nc",
        "-color_primaries bt2020 -color_trc smpte2084",
        f"-x265-params log-level=none:master-display={master} pq.mp4",
    )
    tagged, same, other = (
        compare("pq.mp4", f"--strengths 1 {peak}") for peak in ("", "--peak 600", "--peak 1000")
    )
    assert tagged["shaders"] == same["shaders"] != other["shaders"]
    assert tagged["frames"] == same["frames"] != other["frames"]
    assert [options_of(each).get("peak") for each in (tagged, same, other)] == [None, 600, 1000]
