"""Walks `spec`, so that a setting or a display cannot be forgotten on the way to the pixels.

The plugin's tests and the page's make the same walk.
"""

import inspect
from dataclasses import fields, replace
from pathlib import Path

import click
import numpy as np
import pytest

from pictures import delta_e, mosaic
from screenmatch import DISPLAYS, Display, Kernel, Model, ScreenmatchError, Settings, compensate
from screenmatch.cli._options import given_options, method_options
from screenmatch.media.stills import write_picture
from screenmatch.method import colorimetry
from screenmatch.method.options import Options
from screenmatch.spec import displays, models, screens
from screenmatch.spec.header import header_text
from screenmatch.spec.settings import SETTINGS
from screenmatch.spec.working_spaces import WORKING_SPACES

# Every setting has an effect on this picture with these options.
PICTURE = np.pad(mosaic(30, 96) * 0.9, [(6, 6), (0, 0), (0, 0)])
BASE = {"model": "acuity", "target": "tv", "display": "rec2100-pq", "matte": "auto"}
OTHER = {
    "source": "monitor",
    "target": "6.1in@40cm,19.5:9",
    "display": "rec2100-hlg",
    "working_space": "acescct",
    "out_display": "p3-d65-pq",
    "peak": 150.0,
    "model": "fitted",
    "strength": 0.5,
    "lightness": 0.0,
    "colour": 0.5,
    "tone": 0.25,
    "framing": "height",
    "pivot": "mean",
    "protect": False,
    "matte": "none",
    "engine": "reference",
}
pytestmark = pytest.mark.filterwarnings("ignore:.*extrapolation")
each_setting = pytest.mark.parametrize(
    "name", [name for name, row in SETTINGS.items() if row.changes_pixels]
)


def base_for(name):
    """A working space goes with no display."""
    return BASE | ({"display": "rec709"} if name == "working_space" else {})


def test_the_header_is_fresh():
    header = Path(__file__).parents[2] / "engine/include/screenmatch/spec.hpp"
    assert header.read_text(encoding="utf-8") == header_text(), "run `make spec`"


def test_the_typed_interfaces_have_every_row():
    assert {each.name for each in fields(Settings)} == set(Options.__annotations__) == set(SETTINGS)
    assert set(SETTINGS) < set(inspect.signature(compensate).parameters)
    described = {row.name for row in (*models.MODEL_FIELDS, *models.KERNEL_TABLES)}
    assert {each.name for each in fields(Model)} == described | {"notes", "format"}
    assert [each.name for each in fields(Kernel)] == [row.name for row in models.KERNEL_FIELDS]


def test_each_menu_index_is_taken_once():
    for taken in (
        [displays.FROM_HOST_INDEX, *(row.index for row in displays.DISPLAY_ROWS)],
        [0, *(row.index for row in WORKING_SPACES.values())],
        [screens.CUSTOM_ANGLE_INDEX, screens.DIAGONAL_INDEX]
        + [row.index for row in screens.SCREEN_ROWS],
    ):
        assert sorted(taken) == list(range(len(taken)))


@each_setting
def test_a_setting_reaches_both_engines(name):
    base = base_for(name)
    changed = base | {name: OTHER[name]}
    before = compensate(PICTURE, **base)  # first, so that a stale plan would show
    after = compensate(PICTURE, **changed)
    assert not np.array_equal(after, before)
    if name != "engine":
        reference = compensate(PICTURE, **changed, engine="reference")
        change = reference - compensate(PICTURE, **base, engine="reference")
        assert np.abs(after - reference).mean() < 0.1 * np.abs(change).mean()


@each_setting
def test_a_setting_comes_back_from_its_command(name):
    settings = Settings.create(**base_for(name) | {name: OTHER[name]})
    command = click.command()(method_options()(lambda **values: given_options(values)))
    assert Settings.create(**command.main(settings.arguments(), standalone_mode=False)) == settings


@each_setting
@pytest.mark.parametrize("model", ["acuity", "paper"])
def test_a_setting_reaches_the_resume_record(cli, tmp_path, name, model):
    for number in (1, 2):
        write_picture(tmp_path / f"shot.{number}.tif", PICTURE[::3, ::3], "rec2100-pq")
    first = Settings.create(**base_for(name) | {"model": model, "framing": "fit"})
    second = first.replace(**{name: OTHER[name]})
    job = ("apply", tmp_path / "shot.#.tif", tmp_path / "out", "--resume")
    assert cli(*job, *first.arguments(), "--model", model, "--frames", 1).status == 0
    refusal = cli(*job, *second.arguments(), "--model", second.model.name).failure()
    assert "other settings" in refusal


@pytest.mark.parametrize(
    "display",
    [
        replace(DISPLAYS["rec709"], gamma=2.2),
        replace(DISPLAYS["srgb"], primaries="ITU-R BT.2020"),
        Display("ours", "gamma", 1.8, "ProPhoto RGB", "A new name, and primaries with no row"),
    ],
    ids=["gamma", "primaries", "name"],
)
def test_a_display_counts_by_its_values(display):
    picture = mosaic(45, 80)
    fast, reference = (
        compensate(picture, display=display, engine=engine) for engine in ("fast", "reference")
    )
    assert delta_e(fast, reference, display).mean() < 0.02
    assert (
        np.abs(fast - compensate(picture, display=display.name.replace("ours", "srgb"))).max()
        > 1e-3
    )
    assert Settings.create(display=display).describe()["display_encoding"] == [*display.encoding]


def test_a_display_under_another_name_gives_the_same_pixels():
    renamed = replace(DISPLAYS["rec709"], name="ours", gamma=2.2)
    picture = mosaic(45, 80)
    assert np.array_equal(
        compensate(picture, display=renamed), compensate(picture, display="gamma22")
    )


@pytest.mark.parametrize(
    ("changes", "cause"),
    [({"gamma": 0}, "gamma of"), ({"transfer": "log"}, "transfer"), ({"primaries": "x"}, "prim")],
)
def test_a_display_of_nonsense_is_refused(changes, cause):
    with pytest.raises(ScreenmatchError, match=cause):
        Settings.create(display=replace(DISPLAYS["rec709"], **changes))


def test_the_primaries_are_those_of_colour_science():
    for name, gamut in displays.PRIMARIES.items():
        space = colorimetry.colour.RGB_COLOURSPACES[name]
        assert gamut.chromaticities[:6] == tuple(space.primaries.flat)
        assert gamut.xyz_scale or gamut.chromaticities[6:] == tuple(space.whitepoint)


def test_white_in_a_cinema_master_is_d65_at_48_nits():
    # 4095 × (48 × XYZ / 52.37)^(1/2.6), by SMPTE ST 428-1.
    white = compensate(np.ones((1, 1, 3)), strength=0, out_display="dcdm", engine="reference")
    assert np.rint(white[0, 0] * 4095).tolist() == [3883, 3960, 4092]
