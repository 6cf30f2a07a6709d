"""The status line, in a host that shows no messages."""

import numpy as np
import pytest

from ofx_plugin.frames import picture
from ofx_plugin.ofx_host import BAD_FORMAT, status_of

TELEVISION = {"target": "Diagonal and distance", "targetDiagonal": 55, "targetDistance": 2.7}


@pytest.fixture
def host(start_host):
    return start_host("without OfxMessageSuite 1", "without OfxMessageSuite 2")


def test_a_new_node_gives_its_angles_in_a_line_that_cannot_be_edited(host):
    first = host.status()
    assert first == "Cinema 18.92° to Mobile 7.38°, Rec.709, Acuity."
    assert host.change(status="typed over") == first
    own = host.describe()["status"]
    assert own["OfxParamPropEnabled"] == own["OfxParamPropEvaluateOnChange"] == ["0"]


def test_a_project_saved_without_a_status_claims_no_angles(start_host):
    host = start_host(version=1)
    host.reopen({"target": host.options("target").index("TV")})
    assert "°" not in host.status()
    host.touch("checkFrame")
    assert host.status() == "Cinema 18.92° to TV 10.39°, Rec.709, Fitted."


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"strength": 0}, "Nothing changes: Strength is 0"),
        ({"target": "Cinema"}, "Nothing changes: the angles are equal"),
        ({"lightness": 0, "colour": 0, "tone": 0}, "Nothing changes: the trims are 0"),
        ({"target": "Laptop"}, "Very little changes"),
        ({"colour": 1.5}, "Warning: these screens and this strength go beyond"),
        ({"strength": 4}, "Refused: these screens and this strength are more than 3 times"),
        ({"model": "Loaded model", "achromaticC2": 0}, "not positive"),
        ({"display": "From host"}, "Refused: this host does not name"),
        ({"extent": "Project's format"}, "Refused: this host does not give the project's format"),
        ({"view": "Split"}, "Set View to Result before you deliver"),
    ],
)
def test_why_nothing_changes_or_a_render_is_refused(host, values, words):
    assert words in host.change(**values)


def test_what_a_render_found_is_told_at_the_next_change(host):
    host.prepare(picture(), ImageEffectPropComponents="OfxImageComponentAlpha")
    assert status_of(host.render()) == BAD_FORMAT
    assert "not RGB or RGBA" in host.change(strength=0.9)
    host.prepare(picture(channels=4) * np.float32([1, 1, 1, 0]))
    host.touch("Source")
    assert "Refused" not in host.status()
    host.change(alpha="Premultiplied")
    host.touch("checkFrame")
    assert "the alpha is empty" in host.status()


def test_the_angles_follow_the_pictures_shape(host):
    host.ask("region", 0, 0, 1080, 1920)
    assert "Phone 18.85°" in host.change(target="Phone")
    host.ask("region", 0, 0, 2390, 1000)
    assert "Custom 10.78°" in host.change(**TELEVISION)
    assert "Custom 14.46°" in host.change(framing="Height")
    host.ask("region", 0, 0, 1920, 1080)
    assert "Custom 10.78°" in host.change(framing="Auto", matte="Aspect ratio")

    assert "bars are not counted yet" in host.change(matte="Auto")
    host.prepare(np.pad(np.full((100, 239, 3), 0.5, np.float32), [(17, 17), (0, 0), (0, 0)]))
    host.touch("checkFrame")
    assert host.status() == "Cinema 18.92° to Custom 10.78°, Rec.709, Acuity."


def test_a_path_is_only_text(host):
    host.change(modelFile="[exec x]<b>$y 100%s.toml")
    host.touch("loadModel")
    assert host.status().startswith("Not done:  exec x  b  y 100 s.toml: cannot read it")
