"""Views from built-in configs and from a studio's own."""

import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio
import pytest
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from clips import save, small_photo
from lut_sets import through_file
from screenmatch import DISPLAYS, ScreenmatchError, ScreenmatchWarning
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.stills import read_still
from screenmatch.views import make_transform
from screenmatch.views.views import identify
from show_luts import REC709, STUDIO, probes, rendered, saved, scene, show_lut

PQ = "Rec.2100-PQ - Display"
OURS = {
    "sRGB - Display": "srgb",
    "Display P3 - Display": "display-p3",
    "Display P3 HDR - Display": None,
    "Gamma 2.2 Rec.709 - Display": "gamma22",
    "Gamma 2.6 P3-D65 - Display": "p3-d65",
    "P3-D65 - Display": "p3-d65",
    "P3-D60 - Display": None,
    "P3-DCI - Display": "p3-dci",
    "Rec.1886 Rec.2020 - Display": "rec2020",
    REC709: "rec709",
    "Rec.2100-HLG - Display": "rec2100-hlg",
    PQ: "rec2100-pq",
    "ST2084-P3-D65 - Display": "p3-d65-pq",
}
OWN_CONFIG = """ocio_profile_version: 1
search_path: luts
roles: {default: raw}
displays:
  Suite:
    - !<View> {name: Film, colorspace: film}
    - !<View> {name: Rec.709, colorspace: film}
colorspaces:
  - !<ColorSpace> {name: raw, isdata: true}
  - !<ColorSpace> {name: lg10}
  - !<ColorSpace>
    name: film
    from_reference: !<FileTransform> {src: $SHOT.cube, interpolation: tetrahedral}
"""


def picture(pixels=None, tag="lin_ap1_scene"):
    pixels = probes() if pixels is None else pixels
    return TaggedPicture(pixels, DISPLAYS["rec709"], label="a.exr", colour_space=tag)


def run(given=None, name="a.exr", **options):
    transform = make_transform(Path(name), **options)
    return transform(given or picture()), transform


@pytest.fixture
def own(tmp_path, monkeypatch):
    """Options for a version 1 config, whose LUT is chosen by a context variable."""
    (tmp_path / "luts").mkdir()
    saved(tmp_path / "luts" / "a.cube", show_lut(5))
    saved(tmp_path / "luts" / "b.cube", show_lut(4))
    monkeypatch.setenv("SHOT", "a")
    config = saved(tmp_path / "config.ocio", OWN_CONFIG)
    return {"ocio": config, "ocio_input": "lg10", "display": "rec709"}


@pytest.mark.parametrize(
    "name", [each[0] for each in ocio.BuiltinConfigRegistry().getBuiltinConfigs()][-5::2]
)
def test_built_in_displays_are_told_apart_and_tags_are_understood(name):
    config = ocio.Config.CreateFromBuiltinConfig(name)
    for display in OURS.keys() & set(config.getDisplaysAll()):
        found = identify(config, display, config.getDefaultView(display))
        assert (found and found.name) == OURS[display]
        assert identify(config, display, "Raw") is None
    assert run(ocio=f"ocio://{name}")[1].describe()["ocio_input"] == "ACEScg"


def test_a_display_is_known_by_its_arithmetic_and_not_its_name():
    config = ocio.Config.CreateFromFile(STUDIO)
    space = config.getColorSpace("sRGB - Display")
    for style, ours in (("G2.2-REC.709", DISPLAYS["gamma22"]), ("G2.6-P3-D60-BFD", None)):
        encoding = ocio.BuiltinTransform(f"DISPLAY - CIE-XYZ-D65_to_{style}")
        space.setTransform(encoding, ocio.COLORSPACE_DIR_FROM_REFERENCE)
        config.addColorSpace(space)
        assert identify(config, "sRGB - Display", "Un-tone-mapped") == ours


@pytest.mark.parametrize(
    ("options", "display"),
    [
        ({}, "sRGB - Display"),
        ({"display": "pq"}, PQ),
        ({"ocio_display": "rec.2100 pq - display"}, PQ),
        ({"ocio_display": "rec709"}, REC709),
    ],
)
def test_the_display_follows_from_either_option(options, display):
    result, _ = run(picture(scene()), ocio=STUDIO, **options)
    assert result.display.name == OURS[display]
    np.testing.assert_allclose(result.pixels, rendered(scene(), "ACEScg", display), atol=2e-4)


def test_the_input_space_comes_from_the_option_then_the_tags_then_the_rules(own, tmp_path):
    def space(tag, name, **options):
        result, transform = run(picture(tag=tag), name, **({"ocio": STUDIO} | options))
        return transform.describe()["ocio_input"], result.assumed

    assert space("lin_ap1_scene", "a.exr", ocio_input="compositing_log") == ("ACEScct", False)
    assert space("lin_ap1_scene", "a.exr") == ("ACEScg", False)
    assert space(None, "a.dpx")[1]
    assert space(None, "a_lg10.dpx", **(own | {"ocio_input": None})) == ("lg10", False)
    with pytest.raises(ScreenmatchError, match=r"'lin_ap1_scene', which .* lacks.*--ocio-input"):
        space("lin_ap1_scene", "a_lg10.exr", **(own | {"ocio_input": None}))


def test_video_is_not_tone_mapped_again():
    result, _ = run(picture(probes().clip(0, 1), "g24_rec709_display"), ocio=STUDIO, display="709")
    np.testing.assert_allclose(result.pixels, probes().clip(0, 1), atol=2e-3)


def test_the_environments_config_is_used_only_when_asked_for(own, monkeypatch):
    monkeypatch.setenv("OCIO", str(own["ocio"]))
    assert make_transform(Path("a.exr"), ocio=None, lut=None) is None
    for word in ("env", "$OCIO", None, own["ocio"].parent):
        assert run(**(own | {"ocio": word}))[1].describe() == run(**own)[1].describe()


def test_a_display_that_cannot_be_told_is_asked_for(own):
    with pytest.raises(ScreenmatchError, match=r"view 'Film' of 'Suite'.*add --display"):
        run(**(own | {"display": None}))
    assert run(**(own | {"display": None, "ocio_view": "rec709"}))[0].display.name == "rec709"


def test_the_checksum_follows_the_contents_and_the_pickle_needs_no_file(own, tmp_path, monkeypatch):
    result, transform = run(**own)
    lut = tmp_path / "luts" / "a.cube"
    np.testing.assert_allclose(result.pixels, through_file(lut, probes()), atol=1e-6)
    assert run(**own)[1].describe() == transform.describe()
    monkeypatch.setenv("SHOT", "b")
    other_shot = run(**own)[1].describe()
    monkeypatch.setenv("SHOT", "a")
    lut.write_text(show_lut(4))
    assert run(**own)[1].describe() == other_shot != transform.describe()
    lut.unlink()
    sent = pickle.loads(pickle.dumps(transform))
    assert sent.describe() == transform.describe()
    assert np.array_equal(sent(picture()).pixels, result.pixels)


def test_the_lut_goes_before_the_view(tmp_path):
    lut = saved(tmp_path / "a.spimtx", "2 0 0 0\n0 1 0 0\n0 0 1 0\n")
    result, _ = run(picture(scene()), ocio=STUDIO, display="rec709", lut=lut)
    np.testing.assert_allclose(result.pixels, rendered(scene() * [2, 1, 1], "ACEScg"), atol=2e-4)


@pytest.mark.parametrize("premultiplied", [False, True])
def test_alpha_is_kept_and_threads_change_nothing(premultiplied):
    colour = scene(step=1)[:240]  # several bands
    colour[0, 0] = np.inf
    alpha = np.full((*colour.shape[:2], 1), 0.25, np.float32)
    pixels = np.dstack([colour * alpha if premultiplied else colour, alpha])
    given = replace(picture(pixels.copy()), premultiplied=premultiplied)
    options = {"ocio": STUDIO, "display": "rec709", "ocio_view": "un-tone-mapped"}
    one, three = (run(given, threads=n, **options)[0].pixels for n in (1, 3))
    wanted = rendered(colour, "ACEScg", view="Un-tone-mapped") * (alpha if premultiplied else 1)
    np.testing.assert_allclose(one[1:], np.dstack([wanted, alpha])[1:], atol=2e-4)
    assert np.isfinite(one).all()
    assert np.array_equal(one, three)
    assert np.array_equal(given.pixels, pixels)


def test_a_first_frame_that_is_read_again_is_rendered_from_what_it_then_holds():
    frame = replace(picture(scene()), number=1)
    result, transform = run(frame, ocio=STUDIO, display="rec709")
    result.pixels[:] = 0
    for pixels in (scene(), scene() / 2):
        again = transform(replace(frame, pixels=pixels)).pixels
        np.testing.assert_allclose(again, rendered(pixels, "ACEScg"), atol=2e-4)


def test_a_frame_with_other_tags_is_refused():
    _, transform = run(ocio=STUDIO)
    with pytest.raises(ScreenmatchError, match="but the first frame is tagged 'lin_ap1_scene'"):
        transform(picture(tag="lin_ap0_scene"))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"ocio_display": "sRGB - Display", "display": "rec709"}, "use --out-display"),
        ({"ocio_input": "Raw", "display": "srgb"}, "is data"),
    ],
)
def test_doubtful_requests_get_a_warning(options, words):
    with pytest.warns(ScreenmatchWarning, match=words):
        run(ocio="ocio://studio-config-v4.0.0_aces-v2.0_ocio-v2.5", **options)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"ocio": None, "ocio_view": "Raw"}, r"\$OCIO is not set"),
        ({"ocio": "confg.ocio"}, "no such OpenColorIO config. The nearest: 'config.ocio'"),
        ({"ocio": "ocio://studio"}, "The nearest: 'ocio://studio-config-latest'"),
        ({"ocio": "luts/a.cube"}, "line"),
        ({"ocio_input": "ACESgc"}, "unknown colour space 'ACESgc'. The nearest: .*'ACEScg'"),
        ({"ocio_input": "logc"}, "'ARRI LogC4'"),
        ({"ocio_display": "sRBG - Display"}, "The nearest: 'sRGB - Display'"),
        ({"ocio_view": "untonemaped"}, "The nearest: 'Un-tone-mapped'"),
        ({"ocio_view": "Raw"}, "add --display"),
        ({"display": "linear"}, "no display of the OpenColorIO config renders for linear"),
    ],
    ids=str,
)
@pytest.mark.usefixtures("own")
def test_refusals_are_one_line(options, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("OCIO", raising=False)
    with pytest.raises(ScreenmatchError, match=rf"\A.*{cause}.*\Z"):
        run(**({"ocio": STUDIO} | options))


def test_a_configs_lut_that_is_absent_or_would_be_misread_is_refused(own, tmp_path):
    lut = saved(tmp_path / "luts" / "a.cube", show_lut(5).replace(".", ","))
    with pytest.raises(ScreenmatchError, match=r"a\.cube: line 2: has decimal commas"):
        run(**own)
    lut.unlink()
    with pytest.raises(ScreenmatchError, match=r"config\.ocio: .*a\.cube"):
        run(**own)


def test_tags_that_name_no_space_are_not_left_to_the_default_rule(tmp_path):
    log = save(tmp_path / "a.dpx", small_photo(), {"dpx:Transfer": "Logarithmic"})
    odd, info = tmp_path / "a.png", PngInfo()
    info.add(b"gAMA", (55556).to_bytes(4))
    Image.fromarray(small_photo()).save(odd, pnginfo=info)
    for path, words in ((log, "is log"), (odd, "gamma of 1.8 matches no display")):
        with pytest.raises(ScreenmatchError, match=f"{words}.*--ocio-input"):
            run(read_still(path, raw=True), path.name, ocio=STUDIO)
        with pytest.raises(ScreenmatchError, match=words):
            run(read_still(path, raw=True), "a.mov", ocio=STUDIO)  # whose rule is Rec. 709
        _, named = run(read_still(path, raw=True), ocio=STUDIO, ocio_input="ACEScct")
        assert named.describe()["ocio_input"] == "ACEScct"


def test_a_display_with_no_standard_tag_is_found_by_its_name():
    config = "ocio://studio-config-v2.2.0_aces-v1.3_ocio-v2.4"
    _, transform = run(picture(tag="screenmatch:g24_rec2020_display"), ocio=config)
    assert transform.describe()["ocio_input"] == "Rec.1886 Rec.2020 - Display"


def test_a_lut_on_hdr_needs_its_display_named(tmp_path):
    hdr = replace(picture(), display=DISPLAYS["rec2100-pq"])
    with pytest.raises(ScreenmatchError, match=r"is rec2100-pq.*--display"):
        run(hdr, lut=saved(tmp_path / "a.cube", show_lut(5)))


@pytest.mark.parametrize(
    ("view", "peak"),
    [
        ("ACES 2.0 - HDR 4000 nits (P3 D65)", 4000),
        ("ACES 2.0 - HDR 500 nits (P3 D65)", 500),
        ("Un-tone-mapped", None),
    ],
)
def test_a_pq_views_peak_replaces_the_files(view, peak):
    config = "ocio://studio-config-v4.0.0_aces-v2.0_ocio-v2.5"
    result, _ = run(replace(picture(), peak=600), ocio=config, ocio_display=PQ, ocio_view=view)
    assert result.peak == peak
