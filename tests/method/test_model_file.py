import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pictures import STARTING_MODEL
from screenmatch import Kernel, ScreenmatchError, ScreenmatchWarning, load_model, model_to_toml
from screenmatch.method.model_file import BUILTIN_MODELS, parse_model

MODEL = load_model(STARTING_MODEL)
CLEAN = STARTING_MODEL.read_text()
COMMAS = re.sub(r"(?<=\d)\.", ",", CLEAN)

TYPED = {
    "a title": "Our model, spring 2026\n\n" + CLEAN,
    "a Markdown fence": f"```toml\n{CLEAN}```\n",
    "blank rows and CR LF": CLEAN.replace("\n", "\r\n\r\n"),
    "key case": re.sub(r"(?m)^\[?\w+", lambda key: key[0].upper(), CLEAN),
    "Python's False": CLEAN.replace("false", "False"),
    "decimal commas": COMMAS,
    "semicolons and decimal commas": COMMAS.replace(", ", ";"),
    "no leading zeros": re.sub(r"\b0\.", ".", CLEAN),
    "numbers in quotes": re.sub(r"(?m)= ([\d.]+)$", r'= "\1"', CLEAN),
    "a word processor": re.sub(r'"(\w+)"', r"“\1”", CLEAN).replace("-", "−").replace(" ", "\u00a0"),
}


@pytest.mark.parametrize("text", TYPED.values(), ids=TYPED)
def test_files_as_people_type_them(tmp_path, text):
    (tmp_path / "m.toml").write_bytes(text.encode())
    assert load_model(tmp_path / "m.toml") == MODEL


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(tmp_path, encoding):
    (tmp_path / "m.toml").write_text(CLEAN.replace('"starting"', '"Zoë"'), encoding)
    assert load_model(tmp_path / "m.toml") == replace(MODEL, name="Zoë")


@given(st.text(), st.text(), st.floats(0.1, 5))
def test_any_name_and_notes_read_back_exactly(name, note, exponent):
    model = replace(MODEL, name=name, n_target=exponent, notes={"notes": {"text": note}})
    again = parse_model(model_to_toml(model))
    assert (again, again.notes) == (model, model.notes)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 3", "format 3 is not one of formats 1 to 2.*Upgrade"),
        ("format = 1", "format = true", "format must be a number"),
        ("format = 1", "A title\nformat = = 1", r"not valid TOML.*line \d+, column 10"),
        ("scale = 0.39", "", "'scale' is missing"),
        ("scale = 0.39", "scale = 0.39\nScale = 0.5", "'scale' is given twice"),
        ("n_target = 0.96", "n_target = nan", "n_target must be a number"),
        ("sigmas = [0.035", "sigma = [0.035", r"\[achromatic\], unknown key.*'sigmas'"),
        ("[0.51, -0.51]", "[0,51,-0,51]", "not 4 and 2"),
        ("[0.51, -0.51]", "[-9, 9]", "numerator is not positive"),
    ],
)
def test_faults_are_named(tmp_path, old, new, message):
    (tmp_path / "m.toml").write_text(CLEAN.replace(old, new))
    with pytest.raises(ScreenmatchError, match=rf"m\.toml: .*{message}"):
        load_model(tmp_path / "m.toml")


EYE = """format = 2
name = "ours"
kernels = "eye"
update = "soft"
pivot = 0.3
source_angle = 18.92
scale = 0.39
n_source = 1.0
n_target = 0.97
[achromatic]
weights = [0.37]
sigmas = [0.035]
[chromatic]
weights = [0.14]
sigmas = [0.116]
[blue_yellow]
weights = [0.88]
sigmas = [0.116]
"""


def test_format_2_reads_and_writes():
    model = parse_model(EYE)
    assert (model.format, model.kernels, model.pivot) == (2, "eye", 0.3)
    assert model.blue_yellow == Kernel([0.88], [0.116], c1=0, c2=1, d1=1, d2=1)
    assert parse_model(model_to_toml(model)) == model
    bare = parse_model(EYE.replace("pivot = 0.3\n", "").partition("[blue_yellow]")[0])
    assert (bare.pivot, bare.channel_kernels[2]) == (None, bare.chromatic)


def test_the_format_rises_with_what_a_model_holds():
    raised = replace(MODEL, pivot=0.2, notes={"Pivot": "an old note"})
    assert (MODEL.format, raised.format) == (1, 2)
    assert parse_model(model_to_toml(raised)) == raised


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (EYE.replace("blue_yellow", "blue_yelow"), r"\[blue_yelow\].*Did you mean 'blue_yellow'"),
        (EYE.replace("blue_yellow", "tritan"), r"\[tritan\].*kernels are achromatic"),
        (EYE.replace("pivot", "pivto"), "'pivto'.*Did you mean 'pivot'"),
        (CLEAN + "[chromatik]\nweights = [1]\n", r"\[chromatik\].*Did you mean 'chromatic'"),
        (CLEAN + "[blue_yellow]\nweights = [1]\n", r"\[blue_yellow\].*needs format = 2"),
        ("pivot = 0.2\n" + CLEAN, "'pivot'.*needs format = 2"),
    ],
)
def test_a_note_that_was_meant_as_a_constant_is_named(text, told):
    with pytest.warns(ScreenmatchWarning, match=told):
        model = parse_model(text)
    assert len(model.notes) == 1
    assert model.format == 2 or model == MODEL


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("path", BUILTIN_MODELS.values(), ids=BUILTIN_MODELS)
def test_true_notes_pass_in_silence(path):
    assert parse_model(path.read_text()).notes
