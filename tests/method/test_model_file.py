import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pictures import STARTING_MODEL
from screenmatch import ScreenmatchError, load_model, model_to_toml
from screenmatch.method.model_file import parse_model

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
