"""The plugin reads the model files that the package writes, and misreads no other."""

import os
import re
import shutil
import subprocess
from dataclasses import replace
from datetime import UTC
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ofx_plugin.frames import assert_same, picture
from ofx_plugin.ofx_host import FAILED, status_of
from pictures import STARTING_MODEL
from screenmatch import ScreenmatchError, compensate
from screenmatch.method.model_file import BUILTIN_MODELS, MAX_BYTES, load_model, model_to_toml

EVERY_SYNTAX = (Path(__file__).parent / "data" / "every_syntax.toml").read_text(encoding="utf-8")
RELEASED = Path(__file__).parents[1] / "released"
PLAIN = STARTING_MODEL.read_text(encoding="utf-8")
EYE = model_to_toml(replace(load_model("acuity"), notes={}))
EDITED = (
    "\ufeff# Tuned by eye\n"
    + PLAIN.replace('"starting"', "'Salle de référence'  # upstairs").replace("0.39", "39e-2")
).replace("\n", "\r\n")
CURE = "`screenmatch model FILE NEW_FILE`"
PASTED = (
    "Our model\n```toml\n"
    + PLAIN.replace(".", ",")
    .replace("-", "−")
    .replace('"soft"', "“soft”")
    .replace(" = false", "\u00a0=\tFALSE")
    .replace("n_source", "N-Source\u200b")
    .replace("0,39", ".39")
    .replace(", 0,2, ", "; 0,2; ")
    + "```\n"
)

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")


def constants(model):
    """Return a model as the values of the plugin's parameters."""
    values = {
        "loadedFormat": model.format,
        "loadedKernels": ["step", "eye"].index(model.kernels),
        "loadedPivot": model.pivot or 0,
        "blueYellowCount": 0,
        "loadedUpdate": ["soft", "linear"].index(model.update),
        "loadedSourceAngle": model.source_angle,
        "loadedScale": model.scale,
        "loadedNSource": model.n_source,
        "loadedNTarget": model.n_target,
    }
    kernels = {"achromatic": model.achromatic, "chromatic": model.chromatic}
    kernels |= {"blueYellow": model.blue_yellow} if model.blue_yellow else {}
    for label, kernel in kernels.items():
        values[f"{label}Count"] = len(kernel.weights)
        for index, pair in enumerate(zip(kernel.weights, kernel.sigmas, strict=True), 1):
            values[f"{label}Weight{index}"], values[f"{label}Sigma{index}"] = pair
        for key in ("c1", "c2", "d1", "d2", "rectify"):
            values[label + key.title()] = getattr(kernel, key)
    return values


def loads(host, data):
    """Return whether a file loads. It must give the package's constants, or change nothing."""
    host.set(model="Paper")
    before = host.choices() | {"modelFile": "model.toml"}
    host.messages.clear()
    host.load_model(data)
    errors = [text for _, level, text in host.messages if level == "OfxMessageError"]
    after = host.choices()
    if errors:
        [error] = errors
        assert error.startswith("ScreenMatch: model.toml: ")
        assert after == before
        return False
    expected = constants(load_model(host.folder / "model.toml"))
    assert after["model"] == "0"
    assert {name: float(after[name]) for name in expected} == expected
    return True


def test_a_project_renders_on_a_farm_without_the_file(start_host):
    desk, farm = start_host(), start_host()
    name = "modèle 模型 🎬 100%s.toml"
    desk.load_model(EDITED.encode(), name)
    expected = compensate(picture(), model=desk.folder / name)
    assert_same(desk.apply(picture()), expected)
    assert desk.values()["loadedName"] == "Salle de référence"
    (desk.folder / name).unlink()

    farm.reopen(desk.values())
    farm.touch("modelFile")  # as some hosts do when they open a project
    assert_same(farm.apply(picture()), expected)
    assert not farm.messages
    farm.touch("loadModel")
    assert f"{name}: cannot read it" in farm.messages[0][2]
    assert_same(farm.result(), expected)


@pytest.mark.parametrize("name", BUILTIN_MODELS)
def test_what_the_package_writes(host, name):
    assert loads(host, model_to_toml(load_model(name)).encode())
    assert_same(host.apply(picture()), compensate(picture(), model=name))


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*/**/*.toml")), ids=lambda path: path.stem)
def test_what_earlier_releases_wrote(host, path):
    assert loads(host, path.read_bytes()) == ("[achromatic]" in path.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (EDITED[1:].encode("utf-16"), "not UTF-8"),
        (PLAIN.encode("utf-16-le"), "not UTF-8"),
        (EDITED[1:].encode("cp1252"), "not UTF-8"),
        (PASTED.encode(), "in line 1, = is expected"),
        (EVERY_SYNTAX.encode(), "in line 10, = is expected after one name, with no dots"),
        (EYE.replace("0.39", "0,39").encode(), "in line 7, there is more after the value"),
        (EYE.replace('"soft"', "“soft”").encode(), "in line 4, a number, true, false or text"),
        (EYE.replace("0.39", '"0.39"').encode(), "scale must be a decimal number"),
        (EYE.replace('"soft"', '"Soft"').encode(), 'update must be "soft" or "linear"'),
        (EYE.replace("pivot", "Pivot").encode(), "'Pivot' is not spelt 'pivot'"),
        (EYE.replace("blue_yellow", "Blue-Yellow").encode(), "is not spelt 'blue_yellow'"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_another_form_is_refused_with_a_cure_that_works(host, cli, data, cause):
    assert not loads(host, data)
    assert cause in host.messages[0][2]
    assert CURE in host.messages[0][2]
    assert CURE in host.status()
    model = load_model(host.folder / "model.toml")
    assert cli("model", host.folder / "model.toml", host.folder / "new.toml").status == 0
    assert loads(host, (host.folder / "new.toml").read_bytes())
    assert load_model(host.folder / "model.toml") == model


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format = 1", "format = 3", "Upgrade"),
        ("scale = 0.39", "", "'scale' is missing"),
        ("scale = 0.39", "scale = 0.39 x", "in line 5"),
        ("scale = 0.39", "scale = nan", "scale must be a decimal number"),
        ("scale = 0.39", "scale = 0.39\nScale = 2", "not spelt"),
        ("c1 = 0.0", "c1 = 0.0\nc3 = 0.0", "a kernel has no 'c3'"),
        ("c1 = 0.0", "c1 = 0.0\nc1 = 1.0", "used twice"),
        ("[chromatic]", "[achromatic]", "used twice"),
        ("[chromatic]", "[[chromatic]]", "chromatic must be a table"),
        ("scale = 0.39", "scale = 1e9999", "scale must be a number from"),
        ("c1 = 0.0", "c1 = -9.0", "not positive"),
        ("[0.51, -0.51]", "[1, 2, 3, 4, 5]", "1 to 4 weights"),
        ("format", "\0\0\0format", "not UTF-8"),
        ("format", "a = " + "[" * 100_000 + "\nformat", "nested too deeply"),
        ("format", "a = " + "{a=" * 100_000 + "\nformat", "nested too deeply"),
        ("format = 1", "format = 2", "'kernels' is missing"),
        ("format = 1", "format = 1.5", "Upgrade"),
        ("format = 1", 'format = 2\nkernels = "ear"', 'kernels must be "step" or "eye"'),
        ("format = 1", 'format = 2\nkernels = "eye"\npivot = 0', "pivot must be a number from"),
        ("[chromatic]", "[cromatic]", "'chromatic' is missing"),
        ("c2 = 1.0", "", "'c2' is missing"),
        ("format", "#" * MAX_BYTES + "\nformat", "larger than the limit"),
    ],
    ids=lambda text: ascii(text[:20]),
)
def test_a_bad_file_gives_a_message_and_changes_nothing(host, old, new, words):
    assert not loads(host, PLAIN.replace(old, new).encode())
    assert words in host.messages[0][2]
    with pytest.raises(ScreenmatchError):
        load_model(host.folder / "model.toml")


def test_the_status_lists_the_notes_so_that_a_mistyped_table_shows(host):
    assert loads(host, EYE.replace("blue_yellow", "blue_yelow").encode())
    assert host.status().startswith("Loaded. Notes, with no effect: 'blue_yelow'. Cinema")


def test_in_format_1_the_later_fields_are_mere_notes(host):
    host.load_model(EYE.encode())
    text = 'pivot = "low"\nkernels = "eye"\n' + PLAIN + "[blue_yellow]\nweights = [9]\n"
    assert loads(host, text.encode())
    assert "no effect: 'blue_yellow', 'kernels', 'pivot'." in host.status()
    host.set(target="TV")
    assert_same(host.apply(picture()), compensate(picture(), model=STARTING_MODEL, target="tv"))


@pytest.mark.parametrize(
    "change", [{"blue_yellow": None}, {"pivot": None}, {"kernels": "step"}], ids=str
)
def test_format_2_with_a_field_left_out(host, change):
    model = replace(load_model("acuity"), **change)
    text = re.sub(r"(?m)^[cd][12] = .*\n", "", model_to_toml(model))
    assert loads(host, text.encode())
    host.set(target="TV")
    assert_same(host.apply(picture()), compensate(picture(), model=model, target="tv"))


def test_paths_that_are_no_files(host):
    if hasattr(os, "mkfifo") and "SCREENMATCH_TEST_HOST" not in os.environ:
        os.mkfifo(host.folder / "pipe")
    for path, words in [("", "choose a model file"), (".", "cannot read"), ("pipe", "cannot read")]:
        host.set(modelFile=path)
        host.touch("loadModel")
        assert words in host.messages.pop()[2]


def test_a_name_is_only_text(host):
    model = replace(load_model("paper"), name="[exec x]\n<b>" + "é" * 100)
    assert loads(host, model_to_toml(model).encode())
    assert host.values()["loadedName"] == " exec x   b " + "é" * 34


def test_constants_edited_into_a_pole_are_refused(host):
    host.set(model="Loaded model", achromaticC2=0)
    host.prepare(picture())
    assert status_of(host.render()) == FAILED
    assert "not positive" in host.messages[-1][2]


def test_a_locale_with_decimal_commas(start_host, tmp_path, monkeypatch):
    if shutil.which("localedef"):
        command = ["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "de_DE"]
        subprocess.run(command, capture_output=True, check=False)
        monkeypatch.setenv("LOCPATH", str(tmp_path))
    host = start_host()
    if not any(["point", ","] in host.ask("locale", name) for name in ("de_DE", "German")):
        pytest.skip("needs a German locale, or Debian's package locales")
    assert loads(host, EDITED.encode())
    host.ask("locale", "C")


notes = st.recursive(
    st.one_of(
        *(st.text(), st.integers(), st.floats(), st.booleans(), st.dates(), st.times()),
        st.datetimes(timezones=st.sampled_from([None, UTC])),
    ),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
)


@given(notes)
def test_any_notes(shared_host, value):
    model = replace(load_model("paper"), notes={"fit": value})
    assert loads(shared_host, model_to_toml(model).encode())


@settings(max_examples=150)
@given(
    text=st.sampled_from([EDITED, PLAIN, EYE]),
    place=st.integers(0, len(EYE)),
    cut=st.integers(0, 3),
    typed=st.text("019aeEx_+-.,;:=#[]{}\"'\\ \t\n“", max_size=2),
)
def test_no_slip_of_the_keyboard_is_misread(shared_host, text, place, cut, typed):
    place %= len(text)
    loads(shared_host, (text[:place] + typed + text[place + cut :]).encode())
