"""Several inputs in one call, dry runs, quiet runs, and names that must stay names."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageCms

import screenmatch
from clips import contents, load, make_clip, needs_ffmpeg, probe, save, save_sequence, small_photo
from screenmatch import ScreenmatchError, compensate

NAMES = ["a b.png", "{to}.png", "{0}{x}.png", "100%d%s.png", "-dash.png", "b#@@.png", "[c].tif"]


@pytest.fixture
def stills():
    Path("in").mkdir()
    return [save(Path("in", name), small_photo(9 * n)[n:]) for n, name in enumerate(NAMES)]


@pytest.mark.parametrize("whole_folder", [False, True])
def test_each_still_comes_out_as_it_would_alone(cli, stills, whole_folder):
    result = cli("apply", *(["in"] if whole_folder else stills), "out", "--to", "tv")
    assert result.status == 0
    assert result.out.count("Wrote") == len(NAMES)
    assert sorted(contents(Path("out"))) == sorted(NAMES)
    for path in stills:
        expected = compensate(load(path)[0], display="srgb", target="tv")
        assert np.array_equal(load(Path("out", path.name))[0], expected)


def test_a_pattern_of_several_sizes_with_bars(cli):
    boxed = small_photo()
    boxed[:11] = boxed[-11:] = 0
    pictures = [boxed, np.ascontiguousarray(np.rot90(small_photo())), small_photo()[:40]]
    assert cli("apply", save_sequence(Path("in"), pictures, "png"), "out/").status == 0
    for number, picture in enumerate(pictures, 1001):
        expected = compensate(picture, display="srgb", matte="auto")
        assert np.array_equal(load(Path(f"out/shot.{number}.png"))[0], expected)


def test_a_leading_dash(cli):
    save(Path("-a.png"), small_photo())
    assert cli("apply", "--", "-a.png", "-b.png").status == 0
    Path("-a.png").rename("-")
    assert cli("apply", "./-", "./-c.png").status == 0
    assert Path("-b.png").read_bytes() == Path("-c.png").read_bytes()


def test_a_bad_file_is_named_and_the_rest_are_finished(cli, summary, stills):
    good = stills[1].read_bytes()
    stills[1].write_bytes(good[:300])
    result = cli("apply", "absent.mov", *stills, "out/", "-q", "--json")
    assert f"2 of 8 inputs: absent.mov, {stills[1]}." in result.failure()
    assert f"{stills[1]}: the file ends early" in result.err
    told = json.loads(result.out)
    assert (told["ok"], told["written"], len(contents(Path("out")))) == (False, 6, 6)
    assert [each["input"] for each in told["failed"]] == ["absent.mov", str(stills[1])]
    stills[1].write_bytes(good)
    again = summary("in", "out", "--resume")
    assert (again["ok"], again["written"], again["kept"]) == (True, 1, 6)
    assert summary("in", "out", "--resume", "--to", "tv")["written"] == 0
    assert summary("in", "out", "--resume", "--to", "tv", "-y")["written"] == 7


@needs_ffmpeg
def test_a_folder_of_stills_clips_and_a_shot(cli):
    save_sequence(Path("in"), [small_photo()] * 3, "png")
    save(Path("in/poster.bmp"), small_photo())
    make_clip(Path("in/one.mov"), size="64x48", frames=2)
    make_clip(Path("in/two.webm"), "-c:v libvpx-vp9", "64x48", frames=3)
    Path("in/notes.txt").write_text("no picture")
    result = cli("apply", "in", "out", "--codec", "h264")
    assert result.status == 0
    assert "so not notes.txt" in result.err
    frames = [f"shot.{number}.png" for number in (1001, 1002, 1003)]
    assert list(contents(Path("out"))) == ["one.mov", "poster.tif", *frames, "two.mp4"]
    assert len(probe(Path("out/two.mp4"), "video")["frames"]) == 3


@pytest.mark.parametrize("difference", ["size", "shape", "turn", "depth", "profile"])
def test_numbered_photographs_come_out_as_they_would_alone(cli, summary, difference):
    Path("in").mkdir()
    boxed = np.pad(small_photo()[:40], ((10, 10), (0, 0), (0, 0)))
    paths = [save(Path(f"in/IMG_{n:04}.tif"), boxed) for n in range(1, 12)]
    odd = paths[7]
    if difference == "profile":
        screenmatch.apply(odd, odd, strength=0, out_display="display-p3", overwrite=True)
    elif difference == "turn":
        Image.fromarray(boxed).save(odd, tiffinfo={274: 6})
    else:
        shapes = {"size": boxed[::2, ::2], "shape": boxed.swapaxes(0, 1)}
        save(odd, shapes.get(difference, boxed * np.uint16(257)))
    assert len(summary("in", "out")["outputs"]) == len(paths)
    for path in (paths[0], odd):
        cli("apply", path, "alone.tif", "-y")
        assert np.array_equal(load("alone.tif")[0], load(Path("out", path.name))[0])


def test_a_folder_is_done_whole_unless_it_goes_to_one_film(cli, summary):
    save_sequence(Path("in"), [small_photo()] * 4, "png")
    save(Path("in/poster.png"), small_photo())
    cli("apply", "in", "in/trailer.mkv", "--strength", 0, "--fps", 24)
    made = [Path(each["output"]).name for each in summary("in", "out")["outputs"]]
    assert made == ["shot.####.png", "poster.png", "trailer.mkv"]
    assert summary("in", "one.####.png")["written"] == 4
    result = cli("apply", "in", "part", "--frames", 1002)
    assert "so not poster.png, trailer.mkv" in result.err
    assert list(contents(Path("part"))) == ["shot.1002.png"]


@pytest.mark.parametrize("name", ["DSC_{:04}.jpg", "IMG_20240101_{}.jpg", "shot.{}.dpx"])
def test_names_do_not_decide_what_is_a_sequence(summary, name):
    Path("in").mkdir()
    for number in (1001, 1002, 2750):
        save(Path("in", name.format(number)), small_photo())
    told = summary("in", "out")
    assert (told["written"], len(told["outputs"])) == (3, 1)


def test_a_profiles_date_does_not_part_a_sequence(summary):
    Path("in").mkdir()
    profile = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    for number in (1, 2):
        profile[35] = number  # the second at which it was made
        Image.fromarray(small_photo()).save(f"in/f.{number}.png", icc_profile=bytes(profile))
    assert summary("in", "out")["output"] == str(Path("out/f.#.png"))


def test_a_cameras_photographs_may_differ_in_colour(summary):
    Path("in").mkdir()
    save(Path("in/IMG_0001.JPG"), small_photo())
    screenmatch.apply("in/IMG_0001.JPG", "in/IMG_0002.JPG", strength=0, out_display="display-p3")
    displays = [each["settings"]["display"] for each in summary("in", "out")["outputs"]]
    assert displays == ["srgb", "display-p3"]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("a/p.png b/p.png out/ -y", "from both"),
        ("a/p.png a/p.bmp a/p.tif out/ -y", "from both"),
        ("a/p.png b/q.png b -y", "is an input"),
        ("b b -y", "is an input"),
        ("a/p.png b/p.png b/q.png -y", "is not a folder"),
        ("b/tv.png b/{to}.png --to phone --to tv -y", "is the input"),
        ("a/p.png {to}.png --to tv --to television", "two versions"),
        ("s s/shot.1002.png --frames 1001 -y", "is the input"),
        ("s s/shot.#.png -y", "is the input"),
        ("s s/../s/shot.10##.png -y", "is the input"),
        ("s a/p.png b/shot.1001.png out/", "from both"),
        ("a/p.png b/q.png out/ --codec h264", "for writing a video"),
        ("a/p.png b/q.png out/ --to phoen", "Did you mean"),
        ("a/p.png - out/", "a pipe"),
    ],
)
def test_what_would_lose_a_file_is_refused_first(cli, tree, arguments, expected):
    save_sequence(Path("s"), [small_photo()] * 2, "png")
    for name in ("a/p.png", "a/p.bmp", "a/p.tif", "b/p.png", "b/q.png", "b/tv.png"):
        Path(name).parent.mkdir(exist_ok=True)
        save(Path(name), small_photo())
    save(Path("b/shot.1001.png"), small_photo())
    before = tree()
    assert expected in cli("apply", *arguments.split()).failure()
    assert tree() == before


@pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links")
def test_links_do_not_hide_an_input(cli):
    save_sequence(Path("real"), [small_photo()] * 2, "png")
    Path("folder").symlink_to("real")
    Path("links").mkdir()
    for path in Path("real").iterdir():
        Path("links", path.name).symlink_to(path.absolute())
    for source in ("folder", "links"):
        assert "is the input" in cli("apply", source, "real", "-y").failure()


def test_a_dry_run_writes_nothing(cli, summary, tree, stills):
    save_sequence(Path("shot"), [small_photo()] * 3, "png")
    cli("apply", "shot", "half", "--frames", 1001)
    before = tree()
    result = cli("apply", "shot", "half", "--resume", "-n", "--scheduler", "unused")
    assert result.out.endswith(f"{Path('half/shot.####.png')}: 2 frames, kept 1.\n")
    assert "Screens: cinema" in result.err
    told = summary("in", "shot", "new/{to}/", "--to", "tv", "--to", "phone", "--dry-run")
    assert (told["written"], told["planned"], len(told["outputs"])) == (0, 20, 16)
    assert "already exist" in cli("apply", "shot", "half", "-n").failure()
    assert "already exists" in cli("apply", stills[0], stills[2], "-n").failure()
    assert cli("apply", "shot", "film.mov", "--fps", 24, "--resume", "-n").status == 0
    assert tree() == before


def test_quiet_leaves_only_warnings_and_errors(cli):
    save_sequence(Path("shot"), [small_photo()] * 3, "png")
    result = cli("apply", "shot", "out", "-q")
    assert (result.status, result.out, result.err) == (0, "", "")
    Path("shot/shot.1002.png").write_text("no picture")
    lines = cli("apply", "shot", "out", "-qy", "--peak", 500).err.splitlines()
    assert [line.split(":")[0] for line in lines] == [
        "Note",
        str(Path("shot/shot.1002.png")),
        "screenmatch",
    ]


def test_from_python(summary, stills, capfd):
    told = screenmatch.apply(stills[0], Path("a.png"), source="tv", target=8.0, strength=0.5)
    assert capfd.readouterr() == ("", "")
    typed = summary(stills[0], "b.png", "--from", "tv", "--to", "8deg", "--strength", "0,5")
    assert Path("a.png").read_bytes() == Path("b.png").read_bytes()
    assert json.loads(json.dumps(told))["settings"] == typed["settings"]
    assert screenmatch.apply(stills[:2], "{to}/", target=["tv", "phone"])["written"] == 4
    save_sequence(Path("shot"), [small_photo()] * 4, "png")
    assert screenmatch.apply("shot", "out", frames=range(1001, 1005, 2))["written"] == 2
    arrays = {"frames": np.arange(1001, 1003), "scale": np.array([30, 20]), "resume": np.True_}
    assert screenmatch.apply("shot", "small", **arrays)["written"] == 2
    assert load("small/shot.1002.png")[0].shape == (20, 30, 3)
    with pytest.raises(ScreenmatchError, match="already corrected"):
        screenmatch.apply("a.png", "twice.png")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"strenght": 1}, "Did you mean 'strength'"),
        ({"overwrite": "no"}, "True or False"),
        ({"frames": [1.5]}, "whole numbers"),
        ({"bits": 9.5}, "whole number"),
        ({"matrix": "bt710"}, "Did you mean"),
        ({"target": []}, "empty"),
        ({"lut": 3}, "must be a file's name"),
        ({"lut": ""}, "must be a file's name"),
        ({"ocio_view": ["a"]}, "must be a name"),
        ({"preset": ""}, "empty"),
        ({"scale": 0}, "720p"),
        ({"resume": np.ones(2)}, "True or False"),
    ],
)
def test_bad_keywords(options, expected):
    with pytest.raises(ScreenmatchError, match=expected):
        screenmatch.apply("in.png", "out.png", **options)
