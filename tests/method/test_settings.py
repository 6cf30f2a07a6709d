import json
import math

import pytest

from screenmatch import ScreenmatchError, ScreenmatchWarning, Settings


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("Rec.709", "rec709"),
        ("BT709", "rec709"),
        ("sRGB", "srgb"),
        ("Display P3", "display-p3"),
        ("DCI-P3", "p3-dci"),
        ("Gamma 2.2", "gamma22"),
        ("Rec.2100 PQ", "rec2100-pq"),
        ("HLG", "rec2100-hlg"),
    ],
)
def test_display_spellings(spelling, name):
    assert Settings.create(display=spelling).display.name == name


def test_the_step_is_linear_in_log_angle():
    settings = Settings.create(model="paper")
    assert (settings.t, settings.n_a, settings.n_b) == pytest.approx((1, 0.5187, 0.4439))
    halfway = settings.replace(source=18.92 * math.sqrt(0.39), strength=-1)
    assert (halfway.t, halfway.n_b) == pytest.approx((-0.5, 0.5187))
    assert halfway.n_a == pytest.approx(math.sqrt(0.5187 * 0.4439))


def test_extrapolation_is_told():
    with pytest.warns(ScreenmatchWarning, match="no observer"):
        Settings.create(source="large-format")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"strength": 3.1}, "limit is 3"),
        ({"strength": math.nan}, "strength must be a number"),
        ({"strength": "lots"}, "strength must be a number"),
        ({"display": "rec790"}, "Did you mean 'rec709'"),
        ({"display": None}, "unknown display"),
        ({"display": "ACEScct"}, "not a display. Give it as --working-space"),
        ({"working_space": "Rec.709 Gamma 2.4"}, "working space. Give it as --display"),
        ({"out_display": "rec2100-pq"}, "tone mapping"),
        ({"display": "hlg", "out_display": "srgb"}, "tone mapping"),
        ({"peak": 20000}, "peak"),
        ({"pivot": "mediun"}, "Did you mean 'median'"),
        ({"pivot": -1}, "above 0"),
        ({"pivot": math.inf}, "unknown pivot"),
        ({"matte": 0}, "matte"),
        ({"matte": "16:0"}, "matte"),
        ({"model": "fited"}, "Did you mean 'fitted'"),
        ({"engine": "gpu"}, "unknown engine"),
        ({"threads": 0}, "threads"),
        ({"threads": 1.5}, "threads"),
        ({"protect": "no"}, "True or False"),
        ({"strenght": 1}, "Did you mean 'strength'"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(ScreenmatchError, match=cause):
        Settings.create(**options)


def test_text_from_the_command_line():
    settings = Settings.create(pivot="0.0001", matte="2.39:1", engine="Reference")
    assert (settings.pivot, settings.matte, settings.engine) == (0.001, 2.39, "reference")


def test_the_description_leaves_out_only_the_threads():
    settings = Settings.create()
    text = json.dumps(settings.describe())
    assert json.dumps(settings.replace(threads=1).describe()) == text
    assert json.dumps(settings.replace(model="paper").describe()) != text
