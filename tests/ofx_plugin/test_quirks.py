"""What real hosts do, or are reported to do, played by the test host."""

import os
from functools import partial

import numpy as np
import pytest

from ofx_plugin.frames import DEPTHS, LARGE, assert_same, picture
from ofx_plugin.ofx_host import (
    DEFAULT,
    FAILED,
    MISSING_FEATURE,
    NATRON,
    NUKE,
    OK,
    RESOLVE,
    numbers,
    properties_in,
    status_of,
)
from pictures import STARTING_MODEL, mosaic
from screenmatch import compensate
from screenmatch.method.arrays import from_float

NECESSARY = """
    propSetPointer propSetString propSetDouble propSetInt propGetPointer propGetString propGetDouble
    propGetInt getPropertySet getParamSet clipDefine clipGetHandle clipGetImage paramDefine
    paramGetHandle paramGetValueAtTime
"""
OPTIONAL = """
    clipReleaseImage clipGetRegionOfDefinition abort paramSetValue paramEditBegin paramEditEnd
    multiThread multiThreadNumCPUs message setPersistentMessage clearPersistentMessage
"""


def kinds(host):
    return [kind for kind, *_ in host.messages]


def test_a_host_with_a_necessary_function_null_is_turned_down(start_host):
    for function in NECESSARY.split():
        assert status_of(start_host(f"null {function}", context=None).opened) == MISSING_FEATURE


@pytest.mark.parametrize("function", OPTIONAL.split())
def test_any_other_function_may_be_null(start_host, function):
    host = start_host(f"null {function}")
    host.prepare(picture())
    host.act("OfxImageEffectActionGetRegionsOfInterest")
    host.change(strength=1.01)
    host.change(strength=9)
    assert status_of(host.render()) == FAILED
    assert any("Lower the strength" in text for *_, text in host.messages)
    host.change(strength=1)
    assert_same(host.result(), compensate(picture()))
    host.touch("measurePivot")
    assert (host.values()["pivotMode"] == "2") == (function != "paramSetValue")


@pytest.mark.parametrize(
    ("strength", "words"), [(1.5, "no observer has tested"), (9, "Lower the strength")]
)
def test_a_message_that_natron_forgets_is_told_again(start_host, strength, words):
    host = start_host(name=NATRON)
    host.reopen({"strength": strength})
    host.prepare(picture())
    on_loading = partial(host.act, "OfxImageEffectActionGetClipPreferences")
    for occasion in (on_loading, host.render, host.render):
        host.messages.clear()
        occasion()
        [(kind, _, text)] = host.messages
        assert kind == "lasting"
        assert words in text


def test_nuke_has_its_error_cleared_without_a_render(start_host):
    host = start_host(name=NUKE)
    host.set(5, strength=9)
    host.set(6, strength=1.5)
    for time in (5, 5):
        host.render(time, window=(0, 0, 1, 1))
    host.act("OfxActionInstanceChanged", 6, PropName="strength", PropChangeReason="OfxChangeTime")
    levels = [level.removeprefix("OfxMessage") or kind for kind, level, _ in host.messages]
    assert levels == ["Error", "cleared", "Warning"]


@pytest.mark.parametrize("action", ["OfxImageEffectActionIsIdentity", "OfxActionInstanceChanged"])
def test_nuke_may_try_again_after_a_picture_was_refused(start_host, action):
    host = start_host(name=NUKE)
    host.prepare(picture(), ImageEffectPropComponents="OfxImageComponentAlpha")
    host.render()
    host.act(action, PropName="strength", PropChangeReason="OfxChangeUserEdited")
    host.render()
    assert kinds(host) == ["lasting", "cleared", "lasting"]


def test_a_frame_that_passes_through_clears_anothers_error(start_host):
    host = start_host(name=NATRON)
    host.set(5, strength=9)
    host.set(6, strength=0)
    host.render(5, window=(0, 0, 1, 1))
    assert status_of(host.act("OfxImageEffectActionIsIdentity", 6)) == OK
    assert kinds(host) == ["lasting", "cleared"]


def test_mlt_logs_a_warning_once_though_each_frame_has_a_node(start_host):
    host = start_host(name="MLT")
    host.prepare(picture())
    for _ in range(3):
        host.reopen({"strength": 1.5})
        host.result()
    assert kinds(host) == ["lasting"]


def test_where_lasting_messages_are_refused_a_slider_opens_few_dialogues(start_host):
    host = start_host("refuses lasting messages")
    host.prepare(picture()[:9, :9])
    for strength in (1.1, 1.2, 0.9, 1.3, 4, 5, 2):
        host.change(strength=strength)
        host.render()
    alerts = [level for kind, level, _ in host.messages if kind == "passing"]
    assert alerts == ["OfxMessageWarning", "OfxMessageError"]

    host.messages.clear()
    host.prepare(picture()[:9, :9], ImageEffectPropComponents="OfxImageComponentAlpha")
    for _ in range(3):
        host.act("OfxImageEffectActionIsIdentity")
        host.render()
    assert kinds(host).count("passing") == 1


@pytest.mark.parametrize("name", [RESOLVE, "MLT"])
def test_a_host_that_would_deliver_the_input_gets_stripes(start_host, name):
    host = start_host(name=name)
    host.set(strength=9)
    found = host.apply(picture(np.uint8, 4))
    colours, counts = np.unique(found.reshape(-1, 4), axis=0, return_counts=True)
    assert colours.tolist() == [[0, 0, 0, 255], [128, 0, 0, 255]]
    assert counts.min() > 0.4 * counts.sum()
    assert "Lower the strength" in host.messages[-1][2]
    host.prepare(picture(np.uint8, 4))
    assert np.array_equal(host.result(window=(7, 0, 90, 99))[-99:, 7:90], found[-99:, 7:90])


@pytest.mark.parametrize(
    ("quirks", "cpus", "name", "own"),
    [
        ([], 3, None, False),
        ([], 1, None, True),
        ([], 1, NATRON, False),
        (["threads in turn"], 3, None, True),
        (["threads that never start"], 3, None, True),
    ],
)
def test_threads_of_our_own_stand_in_for_false_ones(start_host, quirks, cpus, name, own):
    host = start_host(*quirks, name=name)
    host.ask("cpus", cpus)
    host.prepare(mosaic(*LARGE))
    [started] = numbers(host.render(), "own threads")
    assert_same(host.output(), compensate(mosaic(*LARGE)))
    if started < 0 or len(os.sched_getaffinity(0)) < 2:
        pytest.skip("needs glibc and two processors")
    assert (started > 0) == own


@pytest.mark.parametrize(
    ("value", "everywhere", "words"),
    [(0, True, "black"), (0.01, True, "black"), (np.nan, False, "NaN"), (-np.inf, False, "NaN")],
)
def test_a_button_that_is_handed_black_or_garbage_locks_nothing(host, value, everywhere, words):
    source = picture(channels=4)
    source[np.s_[..., :3] if everywhere else np.s_[-1, -1, 2]] = value
    host.prepare(source)
    before = host.choices()
    host.touch("measurePivot")
    assert host.choices() == before
    assert words in host.messages[-1][2]
    assert words in host.status()


@pytest.mark.parametrize("button", ["measurePivot", "loadModel"])
@pytest.mark.parametrize(("quirks", "name"), [([], None), (["Natron's undo"], NATRON)])
def test_a_button_is_undone_in_one_step(start_host, quirks, name, button):
    host = start_host(*quirks, name=name)
    host.prepare(picture())
    host.change(modelFile=str(STARTING_MODEL))
    before, choices = host.describe(), host.choices()
    host.touch(button)
    assert len(host.choices().items() - choices.items()) >= 2
    host.ask("undo")
    assert host.describe() == before


def test_every_label_of_the_effect_is_set(host):
    effect = host.describe()["effect"]
    assert [effect[f"OfxProp{kind}Label"] for kind in ("", "Short", "Long")] == [
        ["ScreenMatch"]
    ] * 3


@pytest.mark.parametrize("label", ["OfxPropLabel", "OfxPropShortLabel", "OfxPropLongLabel"])
def test_flames_flat_panel_of_cut_labels_has_no_two_alike(host, label):
    controls = [own for own in host.describe().values() if "OfxParamPropParent" in own]
    cut = [own[label][0][:12].strip().lower() for own in controls]
    assert len(set(cut)) == len(controls) > 80
    assert max(len(own["OfxPropShortLabel"][0]) for own in controls) <= 12


@pytest.mark.parametrize("dtype", DEPTHS)
@pytest.mark.parametrize("clips", [["Source", "Output"], ["Source"], ["Output"]], ids="+".join)
def test_vegas_labels_a_clips_pixels_as_bgra(host, clips, dtype):
    def stored(clip, pixels):
        return pixels[..., [2, 1, 0, 3]] if clip in clips else pixels

    source = np.pad(picture(dtype, 4), [(20, 20), (0, 0), (0, 0)])
    source[:20, :, 0] = from_float(np.array(0.01), dtype)  # a tinted bar
    expected = stored("Output", compensate(source, matte="auto"))
    for clip in clips:
        host.give(clip, ImageEffectPropPixelOrder="OfxImagePixelOrderBGRA")
    assert_same(host.apply(stored("Source", source)), expected)
    assert_same(host.result(window=(0, 0, 100, 190)), expected)  # the rest is left as it is


def test_the_whole_source_is_asked_for_but_never_an_endless_one(host):
    def asked(**arguments):
        lines = host.act("OfxImageEffectActionGetRegionsOfInterest", **arguments)
        if status_of(lines) == DEFAULT:
            return None
        out = properties_in(lines)["out"]
        assert out["OfxImageClipPropRoI_Mask"] == out["OfxImageClipPropRoI_Source"]
        return [float(x) for x in out["OfxImageClipPropRoI_Source"]]

    low, high = float(-(2**31)), float(2**31 - 1)
    host.ask("region", low, low, high, high)
    assert asked(ImageEffectPropRegionOfInterest=(low, low, high, high)) is None
    assert asked(ImageEffectPropRegionOfInterest=(1.0, 2.0, 30.0, 40.0)) == [1, 2, 30, 40]
    host.give("node", ImageEffectPropProjectSize=(1280.0, 720.0))
    assert asked(ImageEffectPropRegionOfInterest=(low, low, high, high)) == [0, 0, 1280, 720]
    host.ask("region", -8, 0, 1920, 1080)
    assert asked() == [-8, 0, 1920, 1080]
