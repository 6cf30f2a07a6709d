from pathlib import Path

import pytest

from clips import save, save_sequence, small_photo
from screenmatch import load_model, model_to_toml

PRESET = 'to = "tv"\nstrength = 0.5\nout-display = "rec709"\nprotect = false\ncodec = "h264"\n'
FLAGS = ["--to", "tv", "--strength", 0.5, "--out-display", "rec709", "--no-protect"]


@pytest.fixture(autouse=True)
def photo():
    return save(Path("in.png"), small_photo())


@pytest.mark.parametrize(
    "data",
    [
        PRESET.encode(),
        PRESET.replace("\n", "\r\n").encode("utf-16"),
        "Our look\nTo = “tv”\nSTRENGTH = 0,5\nout_display = 'Rec.709'\nno-protect = True".encode(),
        b'format = 1\ntarget = ["tv"]\nstrength = "0,5"\nout-display = "rec709"\nprotect = false',
    ],
)
def test_a_preset_is_its_flags(cli, data):
    Path("look.toml").write_bytes(data)
    cli("apply", "in.png", "flags.png", *FLAGS)
    assert cli("apply", "in.png", "preset.png", "--preset", "look.toml").status == 0
    assert Path("preset.png").read_bytes() == Path("flags.png").read_bytes()


def test_flags_win_even_at_their_defaults(summary):
    Path("look.toml").write_text(PRESET)
    flags = ("--to", "mobile", "--protect", "--strength", 1)
    used = summary("in.png", "out.png", "--preset", "look.toml", *flags)["settings"]
    assert (used["target"], used["protect"], used["strength"]) == ("mobile", True, 1)
    assert used["out_display"] == "rec709"


def test_a_flag_takes_from_a_preset_what_suits_it(cli):
    save_sequence(Path("shot"), [small_photo()] * 2, "png")
    Path("look.toml").write_text('codec = "h264"\ncrf = 20\nbits = 8\nfps = "23,976"')
    job = ("apply", "shot", "out.mov", "--preset", "look.toml", "-n")
    assert "h264, yuv420p, 23.976 fps" in cli(*job).err
    said = cli(*job, "--codec", "prores").err
    assert "Video: prores-hq" in said
    assert "the preset's crf, 20, does not suit prores" in said
    assert "--crf is for" in cli(*job, "--codec", "prores", "--crf", 20).failure()


def test_a_screen_of_a_presets_ladder_keeps_its_scale(cli):
    Path("look.toml").write_text('to = ["tv", "phone"]\nscale = ["40p", "20p"]\n' + "#\n" * 99999)
    job = ("apply", "in.png", "out.png", "--preset", "look.toml", "-n")
    assert "Size: 30 x 20" in cli(*job, "--to", "phone").err
    assert "look.toml: has a scale only" in cli(*job, "--to", "laptop").failure()
    assert "has a scale only" in cli(*job, "--to", "phone", "--to", "laptop").failure()
    assert "look.toml: lists 2" in cli(*job, *["--scale", "9p"] * 3).failure()


def test_files_lie_beside_the_preset(summary):
    Path("show").mkdir()
    Path("show/own.toml").write_text(model_to_toml(load_model("paper")))
    for folder in ("show/mattes", "shot"):
        save_sequence(Path(folder), [small_photo()], "png")
    Path("show/look.toml").write_text('model = "own.toml"\nto = ["tv", "phone"]\nmask = "mattes"')
    told = summary("shot", "{to}.#.png", "--preset", "show/look.toml")
    assert [each["settings"]["model"]["name"] for each in told["outputs"]] == ["paper"] * 2


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("strenght = 1", "Did you mean 'strength'"),
        ('to = "phoen"', "Did you mean 'phone'"),
        ("strength = true", "must be a number"),
        ("strength = [1]", "must be a number"),
        ("model = 3", "model"),
        ("to = phone", "line 1"),
        ('to = "tv"\ntarget = "phone"', "twice"),
        ("overwrite = true", "--overwrite"),
        ('scheduler = "tcp://127.0.0.1:1"', "--scheduler"),
        ("[apply]\nstrength = 1", "table"),
        ("format = 2\nstrength = 1", "later"),
        ("# nothing", "no options"),
        ("a = " + "[" * 9999, "deep"),
    ],
)
def test_bad_presets(cli, text, expected):
    Path("look.toml").write_text(text)
    line = cli("apply", "in.png", "out.png", "--preset", "look.toml").failure()
    assert line.startswith("screenmatch: look.toml: ")
    assert expected in line
