"""What the plugin says about itself, and what each control does."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from lut_sets import ROOT, LutSet
from ofx_plugin.frames import assert_same, picture
from ofx_plugin.ofx_host import DEFAULT, FAILED, OK, properties_in, status_of
from screenmatch import DISPLAYS, Settings, __version__, compensate, measure_pivot
from screenmatch.luts import wording
from screenmatch.method.model_file import BUILTIN_MODELS, load_model
from screenmatch.spec import models, screens
from screenmatch.spec.parsing import fold
from screenmatch.spec.settings import SETTINGS

RELEASED = Path(__file__).parent / "data" / "released_controls.json"
RELEASED_0_2 = ROOT / "tests" / "released" / "0.2.0" / "plugin" / "controls.json"
MANUAL = ROOT / "docs" / "plugin.md"


def parameters(host):
    return {name: own for name, own in host.describe().items() if "type" in own}


def test_the_latest_version_is_listed_first_since_mlt_takes_that(host):
    listed = [line[1:] for line in host.opened if line[0] == "plugin"]
    assert listed == [
        ["OfxImageEffectPluginAPI", "1", "org.screenmatch.ScreenMatch", v] for v in "21"
    ]


def test_the_effect(host):
    described = host.describe()
    effect = described["effect"]
    assert effect["OfxPropVersionLabel"] == [__version__]
    assert len(effect["OfxImageEffectPropSupportedContexts"]) == 2
    assert len(effect["OfxImageEffectPropSupportedPixelDepths"]) == 4
    assert effect["OfxImageEffectPluginPropHostFrameThreading"] == ["0"]
    for owner in ("effect", "Source", "Output"):
        assert described[owner]["OfxImageEffectPropSupportsTiles"] == ["0"]


def test_every_control_is_grouped_explained_and_has_both_ranges(host):
    described = parameters(host)
    paged = described.pop("Controls")["OfxParamPropPageChild"]
    assert sorted(paged) == sorted(n for n, own in described.items() if own["type"] != ["Group"])
    for own in described.values():
        assert own["OfxPropLabel"][0]
        assert own["OfxParamPropHint"][0].endswith(".")
        # Each of these is reported to upset Nuke or Vegas.
        assert not set("%<&[$") & set(own["OfxPropLabel"][0] + own["OfxParamPropHint"][0])
        if own["type"] != ["Group"]:
            assert described[own["OfxParamPropParent"][0]]["type"] == ["Group"]
        if own["type"] in (["Double"], ["Integer"]):
            low, start, default, end, high = (
                float(own[f"OfxParamProp{key}"][0])
                for key in ("Min", "DisplayMin", "Default", "DisplayMax", "Max")
            )
            assert low <= start < end <= high
            assert low <= default <= high


def test_the_manual_has_every_control(host):
    manual = MANUAL.read_text(encoding="utf-8")
    for name, own in parameters(host).items():
        if own.get("OfxParamPropParent", ["loadedGroup"]) != ["loadedGroup"]:
            assert f"`{name}`" in manual


def test_saved_projects_keep_their_meaning(start_host):
    """Add a line to the file for a new control, and an entry to a menu's end; change nothing.

    A line has a type, version 1's default and a menu's entries. Loaded constants take Fitted's.
    """
    host = start_host(version=1)
    described = parameters(host)
    released = json.loads(RELEASED.read_text())
    assert set(released) == set(host.values())
    for name, (kind, default, *options) in released.items():
        own = described[name]
        assert own["type"] == [kind], name
        assert default is None or float(own["OfxParamPropDefault"][0]) == default, name
        assert own.get("OfxParamPropChoiceOption", []) == options


def test_projects_of_release_0_2_keep_their_meaning(host):
    """The file has what that release's version 2 described, in the same form. It never changes."""
    described = parameters(host)
    for name, (kind, default, *options) in json.loads(RELEASED_0_2.read_text()).items():
        own = described[name]
        assert own["type"] == [kind], name
        assert default is None or float(own["OfxParamPropDefault"][0]) == default, name
        assert own.get("OfxParamPropChoiceOption", [])[: len(options)] == options


def test_the_versions_differ_only_in_their_defaults(start_host):
    first, second = start_host(version=1), start_host(version=2)
    assert_same(first.apply(picture()), compensate(picture(), model="fitted"))
    assert_same(second.apply(picture()), compensate(picture()))
    assert_same(second.result(), compensate(picture(), model="acuity"))
    old, new = first.describe(), second.describe()
    assert list(old) == list(new)
    for name, own in old.items():
        if own != new[name]:
            assert name in ("model", "status") or own["OfxParamPropParent"] == ["loadedGroup"]
            values = dict.fromkeys(["value", "OfxParamPropDefault"])
            assert own | values == new[name] | values

    # The first saved no control of format 2, and may have saved no constant that is Fitted's.
    first.reopen({"model": 0, "target": first.options("target").index("TV"), "loadedNTarget": 0.9})
    model = replace(load_model("fitted"), n_target=0.9)
    assert_same(first.result(), compensate(picture(), model=model, target="tv"))


def test_a_colourist_sees_the_screens_and_the_trims_first(host):
    described = parameters(host)
    shown = [
        own["OfxPropLabel"][0]
        for own in map(described.get, described["Controls"]["OfxParamPropPageChild"])
        if described[own["OfxParamPropParent"][0]]["OfxParamPropGroupOpen"] == ["1"]
        and own.get("OfxParamPropSecret") != ["1"]
    ]
    assert shown == [
        *("Graded on", "Shown on", "Display", "Working space", "Strength"),
        *("Lightness", "Colour", "Tone", "View", "Status", "Check this frame"),
    ]


def other_values(row):
    """Yield the plugin's controls, and the same as an option, for values other than the default."""
    if row.kind == "number":
        yield {row.name: row.default * 0.4}, row.default * 0.4
    elif row.kind == "switch":
        yield {row.name: not row.default}, not row.default
    elif row.kind == "space":
        yield {"workingSpace": "ACEScct"}, "acescct"
    elif row.kind in ("screen", "display", "model"):
        label = {"screen": "Tablet", "display": "sRGB", "model": "Paper"}[row.kind]
        yield {row.name: label}, label
    else:
        menu = "pivotMode" if row.kind == "pivot" else row.name
        level = {"Fixed": "pivot", "Aspect ratio": "matteAspect"}
        for label in row.menu:
            if label in level:
                yield {menu: label, level[label]: row.start}, row.start
            else:
                yield {menu: label}, label


@pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")
@pytest.mark.parametrize(
    "row",
    # A host converts between displays itself, and the plugin has one engine.
    [r for r in SETTINGS.values() if r.changes_pixels and r.name not in ("out_display", "engine")],
    ids=lambda row: row.name,
)
def test_every_setting_that_changes_pixels_reaches_the_plugin(host, row):
    source = np.pad(picture()[20:80, 60:150] * 1.3, [(9, 9), (0, 0), (0, 0)])
    base = {"target": "TV", "display": "Rec.2100 PQ", "model": "Acuity", "matte": "Auto"}
    host.set(**base)
    if row.kind == "space":
        del base["display"]  # the node ignores it, and the package refuses it
    results = [host.apply(source)]
    for controls, value in other_values(row):
        host.set(**controls)
        results.append(host.result())
        assert_same(results[-1], compensate(source, **(base | {row.name: value})))
    assert np.ptp(results, axis=0).max() > 1e-3
    own = parameters(host)[next(iter(controls))]
    assert own["OfxPropLabel"] == [row.label]
    assert own["OfxParamPropHint"][0].startswith(row.hint)


def test_a_lut_sets_text_uses_the_panels_labels(host):
    panel = {own["OfxPropLabel"][0]: own for own in parameters(host).values() if "value" in own}
    manifest = LutSet(ROOT / "luts" / "cinema_to_mobile_rec709").manifest
    for screen in [*screens.SCREENS, "12deg"]:
        for model_file in (None, "m.toml"):
            settings = Settings.create(source=screen, target=screen, pivot=0.1)
            text = wording.readme(manifest | {"model_file": model_file}, settings)
            controls = dict(re.findall(r"(?m)^    (\w[\w ]*): +(.*)", text))
            assert len(controls) >= 6
            for label, value in controls.items():
                assert value in panel[label].get("OfxParamPropChoiceOption", [value])


def test_limits_and_defaults_are_the_packages(host):
    described = parameters(host)
    fields = {row.name: row for row in (*models.MODEL_FIELDS, *models.KERNEL_FIELDS)}
    angles = (screens.MIN_ANGLE, screens.MAX_ANGLE)
    for name, limits in {
        "sourceAngle": angles,
        "targetAngle": angles,
        "targetShape": screens.SHAPE_RANGE,
        "matteAspect": SETTINGS["matte"].limits,
        **{name: SETTINGS[name].limits for name in ("peak", "pivot", "lightness", "tone")},
        "loadedSourceAngle": angles,
        "loadedScale": fields["scale"].limits,
        "loadedNSource": fields["n_source"].limits,
        "loadedNTarget": fields["n_target"].limits,
        "chromaticSigma4": fields["sigmas"].limits,
        "blueYellowD2": fields["d2"].limits,
    }.items():
        own = described[name]
        assert (float(own["OfxParamPropMin"][0]), float(own["OfxParamPropMax"][0])) == limits
    assert float(host.values()["peak"]) == SETTINGS["peak"].default


@pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")
@pytest.mark.parametrize(
    ("menu", "names"),
    [
        ("source", screens.SCREENS),
        ("target", screens.SCREENS),
        ("display", DISPLAYS),
        ("model", BUILTIN_MODELS),
    ],
)
def test_menus_offer_what_the_package_does(host, menu, names):
    others = ("Custom angle", "Diagonal and distance", "From host", "Loaded model")
    labels = [label for label in host.options(menu) if label not in others]
    assert sorted(map(fold, labels)) == sorted(map(fold, names))
    host.prepare(picture())
    for label in labels:
        host.set(**{menu: label})
        assert_same(host.result(), compensate(picture(), **{menu: label}))


@pytest.mark.parametrize(
    ("values", "options"),
    [
        ({"source": "Custom angle", "sourceAngle": 15}, {"source": 15}),
        ({"target": "Custom angle", "targetAngle": 30}, {"target": 30}),
        ({"sourceAngle": 15, "targetAngle": 30, "pivot": 0.5, "matteAspect": 3}, {}),
        ({"source": "Diagonal and distance"}, {"source": "55in@2.7m"}),
        ({"model": "Loaded model"}, {}),
    ],
)
def test_controls(host, values, options):
    host.set(**values)
    assert_same(host.apply(picture()), compensate(picture(), **options))


def test_parameters_are_read_at_the_renders_time(host):
    assert parameters(host)["strength"]["OfxParamPropAnimates"] == ["1"]
    strengths = {30: 0.25, 10: 1, 20: 0, 40: -0.5}
    for time, strength in strengths.items():
        host.set(time, strength=strength)
    for time, strength in strengths.items():
        assert_same(host.apply(picture(), time), compensate(picture(), strength=strength))


@pytest.mark.parametrize(
    ("values", "identity"),
    [
        ({}, False),
        ({"strength": 0}, True),
        ({"target": "Cinema", "view": "Split", "stage": "Spatial only"}, True),
        ({"strength": 0, "view": "Difference"}, False),
        ({"strength": 50}, False),
    ],
)
def test_identity(host, values, identity):
    host.set(**values)
    lines = host.act("OfxImageEffectActionIsIdentity", 7)
    assert status_of(lines) == (OK if identity else DEFAULT)
    if identity:
        assert properties_in(lines)["out"] == {"OfxPropName": ["Source"], "OfxPropTime": ["7"]}
        assert np.array_equal(host.apply(picture()), picture())  # MLT never asks


@pytest.mark.parametrize(
    ("mode", "measure"), [("Auto", "mean"), ("Median", "median"), ("Fixed", "mean")]
)
def test_the_button_measures_this_frame_and_locks_it(host, mode, measure):
    host.set(pivotMode=mode, matte="Aspect ratio")
    host.prepare(picture(name="rocket"), 0)
    host.prepare(picture(), 5)
    host.touch("measurePivot", 5)
    pivot = measure_pivot(picture(), pivot=measure, matte=2.39)
    assert float(host.values()["pivot"]) == pytest.approx(pivot, rel=1e-5)
    assert_same(host.result(0), compensate(picture(name="rocket"), pivot=pivot, matte=2.39))


@pytest.mark.parametrize(
    ("stage", "words"), [(0, "no picture"), (1, "baked into the LUTs"), (2, "baked into the LUTs")]
)
def test_the_button_with_nothing_to_measure(host, stage, words):
    host.set(stage=stage)
    before = host.choices()
    host.touch("measurePivot")
    assert words in host.messages[-1][2]
    assert words in host.status()
    assert host.choices() == before


def test_controls_without_effect_are_disabled(host):
    def enabled():
        return {n for n, own in parameters(host).items() if own["OfxParamPropEnabled"] == ["1"]}

    before = enabled()
    host.set(target="Custom angle", display="Rec.2100 PQ", pivotMode="Fixed", view="Split")
    host.touch("view")
    assert enabled() ^ before == {"targetAngle", "peak", "pivot", "splitPosition"}
    host.reopen({"stage": 1})
    assert enabled() ^ before == {"tone", "pivotMode", "measurePivot", "protect", "workingSpace"}
    host.reopen({"stage": 2, "display": host.options("display").index("Rec.2100 PQ")})
    assert enabled() ^ before == {"peak", "measurePivot", "protect", "workingSpace"}
    host.change(stage="Whole method", workingSpace="ACEScg")
    assert enabled() ^ before == {"display", "protect"}


def test_an_impossible_setting_is_told_and_cleared_when_mended(host):
    host.prepare(picture())
    host.set(strength=3.5)
    assert [status_of(host.render()) for _ in range(3)] == [FAILED] * 3
    [(kind, level, text)] = set(host.messages)
    assert (kind, level) == ("lasting", "OfxMessageError")
    assert "Lower the strength" in text
    host.set(strength=1)
    host.result()
    assert host.messages[-1][0] == "cleared"


def test_extrapolation_gets_a_warning(host):
    host.set(source="Large format")
    host.touch("source")
    host.apply(picture())
    [(_, level, text)] = set(host.messages)
    assert level == "OfxMessageWarning"
    assert "no observer has tested" in text
    host.set(source="Cinema")
    host.touch("source")
    assert host.messages[-1][0] == "cleared"


def test_a_project_from_a_later_release_opens_but_does_not_render_wrongly(host):
    host.reopen({"display": 99})
    host.prepare(picture())
    assert status_of(host.render()) == FAILED
    assert "upgrade the plugin" in host.messages[-1][2]
