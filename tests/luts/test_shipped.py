"""The sets in luts/: fresh, accurate, and read alike by three programs that we did not write."""

import json
import re
import shutil
from dataclasses import replace

import colour
import numpy as np
import PyOpenColorIO as ocio
import pytest

import screenmatch
from lut_sets import (
    INTERPOLATIONS,
    ROOT,
    SHIPPED,
    LutSet,
    grey_ramp,
    through,
    through_ffmpeg,
    through_file,
    uniform,
)
from pictures import PHOTOGRAPHS, delta_e, photograph
from screenmatch.luts.folder import checksum
from screenmatch.method import reference

FIRST = "cinema_to_mobile_rec709"
NUMBER = re.compile(r"(?<![\w.])(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)(?!\w)")
each_set = pytest.mark.parametrize("name", SHIPPED)


def shipped(name):
    return LutSet(ROOT / "luts" / name)


def pictures():
    return [uniform(), *(photograph(name)[::3, ::3] for name in PHOTOGRAPHS)]


def comparable(path):
    """Return a file's words, its numbers, and how far other arithmetic may move each number."""
    text = path.read_text()
    if path.suffix == ".cube":
        head, body = re.split(r"(?<=_SIZE )", text)
        return head, np.array(body.split(), float), 1.5e-6
    if path.suffix == ".ocio":  # each release of OpenColorIO lays it out in its own way
        text = ocio.Config.CreateFromStream(text).serialize()
    elif path.suffix == ".json":
        manifest = json.loads(text)
        measured = [manifest.pop("errors"), list(manifest.pop("sha256"))]
        codes = [each / 100 for each in manifest.pop("grey_codes").values()]
        words, numbers = split(json.dumps(measured))
        return [manifest, words], np.append(numbers, codes), 0.0025
    elif path.suffix == ".txt":
        settings, measured = text.split("MEASURED")
        words, numbers = split(measured)
        return [settings, words], numbers, np.where(np.round(numbers, 1) == numbers, 0.15, 0.0025)
    elif path.suffix == ".dctl":
        words, numbers = split(re.sub(r"(?<=\d)f\b", "", text))
        return words, numbers, 1.5e-6 + 3e-7 * abs(numbers)
    words, numbers = split(text)
    return words, numbers, 1e-9 + 3e-7 * abs(numbers)


def split(text):
    parts = NUMBER.split(text)
    return " ".join(parts[::2]).split(), np.array(parts[1::2], float)


def stale_files(old, new):
    names = [{path.name for path in folder.iterdir()} for folder in (old, new)]
    stale = names[0] ^ names[1]
    for name in names[0] & names[1]:
        if (old / name).read_bytes() != (new / name).read_bytes():
            (words, numbers, slack), (new_words, new_numbers, _) = (
                comparable(folder / name) for folder in (old, new)
            )
            alike = words == new_words and numbers.shape == new_numbers.shape
            if not alike or (abs(numbers - new_numbers) > slack).any():
                stale.add(name)
    return stale


def test_the_sets_are_all_there_and_under_20_mb():
    assert {path.name for path in (ROOT / "luts").iterdir() if path.is_dir()} == set(SHIPPED)
    assert sum(path.stat().st_size for path in (ROOT / "luts").rglob("*")) < 20e6


@each_set
def test_set_is_not_stale(name, tmp_path):
    fresh = LutSet.make(tmp_path, **SHIPPED[name])
    assert not stale_files(shipped(name).folder, fresh.folder), "See luts/README.md for the cure."
    assert fresh.manifest["cautions"] == []


def test_a_small_change_of_model_is_stale(tmp_path):
    model = screenmatch.load_model("acuity")
    fresh = LutSet.make(tmp_path, model=replace(model, n_target=model.n_target + 1e-4))
    old = shipped(FIRST)
    changed = [*old.paths("look"), old.paths("decode")[0], *old.paths("decode_clf")]
    assert {"manifest.json", *(p.name for p in changed)} <= stale_files(old.folder, fresh.folder)


@pytest.mark.parametrize(("step", "stale"), [(1, False), (3, True)])
def test_only_the_last_digit_may_differ(step, stale, tmp_path):
    old = shipped(FIRST)
    new = LutSet(shutil.copytree(old.folder, tmp_path / FIRST))
    [look] = new.paths("look")
    look.write_text(look.read_text().removesuffix("1.000000\n") + f"{1 - step / 1e6:.6f}\n")
    new.manifest["errors"]["cube"]["greys"]["p99"] += step / 1e3
    (new.folder / "manifest.json").write_text(json.dumps(new.manifest))
    assert stale_files(old.folder, new.folder) == ({look.name, "manifest.json"} if stale else set())


@each_set
def test_checksums_hold_so_line_ends_were_not_converted(name):
    lut_set = shipped(name)
    files = [path for path in lut_set.folder.iterdir() if path.name != "manifest.json"]
    found = {path.name: checksum(path.read_bytes().decode("ascii")) for path in files}
    assert found == lut_set.manifest["sha256"]


@each_set
def test_three_readers_agree_on_every_cube(name):
    pixels = np.concatenate([uniform(32), uniform(32) ** 6, uniform(32).round()])
    paths = list(shipped(name).folder.glob("*.cube"))
    assert len(paths) == 5
    for path in paths:
        lut = colour.read_LUT(str(path))
        is_curve = lut.table.ndim == 2
        how = {} if is_curve else {"interpolator": colour.algebra.table_interpolation_tetrahedral}
        expected = lut.apply(pixels, **how)
        np.testing.assert_allclose(through_file(path, pixels), expected, atol=1e-5)
        np.testing.assert_allclose(through_ffmpeg(path, pixels, is_curve), expected, atol=1e-5)


@each_set
@pytest.mark.parametrize("stage", ["between", "spatial"])
def test_the_chain_gives_the_method_for_every_picture(name, stage):
    # The sets are for 16:9 pictures, which these are not.
    lut_set, options = shipped(name), SHIPPED[name] | {"framing": "height"}
    unprotected = {"protect": False} if stage == "spatial" else {}
    for picture in pictures()[: 2 if unprotected else None]:
        wanted = screenmatch.compensate(picture, **unprotected, **options)
        for interpolation in INTERPOLATIONS:
            result = lut_set.chain("", picture, interpolation, stage, **options)
            error = delta_e(result, wanted, options["display"])
            assert error.mean() <= 0.1
            assert np.percentile(error, 99) <= 0.3
        result = lut_set.chain("_clf", picture, stage=stage, **options)
        assert np.percentile(delta_e(result, wanted, options["display"]), 99) <= 0.05


@each_set
def test_look_follows_its_formula(name):
    lut_set = shipped(name)
    settings = screenmatch.Settings.create(**SHIPPED[name])
    for x in [uniform(256), *pictures()[1:]]:
        x = x.astype(np.float64)
        formula = reference.pointwise(x, 0.3, settings)
        for interpolation in INTERPOLATIONS:
            error = delta_e(lut_set.apply("look", x, interpolation), formula, settings.display)
            assert np.percentile(error, 99) <= 0.3


@each_set
def test_look_keeps_black_white_and_greys(name):
    [greys] = shipped(name).apply("look", grey_ramp())
    assert greys[[0, -1]].tolist() == [[0, 0, 0], [1, 1, 1]]
    assert np.ptp(greys, axis=1).max() < 1e-6
    assert (np.diff(greys, axis=0) > 0).all()
    # Trilinear interpolation reads nodes off the grey axis, so it cannot be exact.
    assert (
        np.ptp(shipped(name).apply("look", grey_ramp(), ocio.INTERP_LINEAR), axis=2).max() < 0.002
    )


@each_set
def test_look_never_reverses_a_channel(name):
    table = colour.read_LUT(str(*shipped(name).paths("look"))).table
    assert min(np.diff(table[..., c], axis=c).min() for c in range(3)) > 0


def test_config_offers_the_stages_and_the_look(tmp_path):
    # From a copy, since a set must work wherever it is put.
    lut_set = LutSet(shutil.copytree(shipped(FIRST).folder, tmp_path / "moved here"))
    config = ocio.Config.CreateFromFile(str(*lut_set.paths("config")))
    config.validate()
    forward, pixels = ocio.TRANSFORM_DIR_FORWARD, uniform(16)
    for key, processor in [
        ("encode_clf", config.getProcessor("rec709", f"{FIRST}_response")),
        ("decode_clf", config.getProcessor(f"{FIRST}_response", "rec709")),
        ("encode_clf", config.getProcessor(f"{FIRST}_encode", forward)),
        ("decode_clf", config.getProcessor(f"{FIRST}_decode", forward)),
        ("look", config.getProcessor("rec709", "rec709", "Look", forward)),
        ("look", config.getProcessor(ocio.LookTransform("rec709", "rec709", f"{FIRST}_look"))),
    ]:
        np.testing.assert_allclose(
            through(processor, pixels), lut_set.apply(key, pixels), atol=1e-6
        )
