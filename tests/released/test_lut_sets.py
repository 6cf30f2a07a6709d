"""LUT sets that earlier releases stored."""

import json
import shutil

import numpy as np
import pytest

from released.cases import (
    FILES,
    LUT_SETS,
    TEN_BIT_CODE,
    assert_holds,
    lut_values,
)

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")


def replace_set(cli, tmp_path, manifest, options):
    """Write a set over an old one, and return its folder, having compared the two manifests."""
    old = json.loads(manifest.read_text())
    folder = tmp_path / old["look"].removesuffix("_look.cube")
    folder.mkdir()
    shutil.copy(manifest, folder / "manifest.json")
    assert "--overwrite" in cli("luts", tmp_path, *options).failure()
    outcome = cli("luts", tmp_path, *options, "--overwrite")
    assert outcome.status == 0, outcome.err

    new = json.loads((folder / "manifest.json").read_text())
    assert new["sha256"].keys() >= old.pop("sha256").keys()  # last digits vary with the processor
    assert len(new["cautions"]) <= len(old.pop("cautions"))
    # The look has the fade towards white, which those releases lacked, and is the smoother for it.
    for chart, figures in old["errors"].pop("look").items():
        assert new["errors"]["look"][chart]["mean"] <= figures["mean"] + 0.02
    for key in ("errors", "grey_codes"):
        assert_holds(new[key], old.pop(key), key, tolerance=0.02)
    assert_holds(new, old)
    return folder


@pytest.mark.parametrize("name", LUT_SETS)
def test_a_set_of_0_1_is_replaced_by_one_with_the_same_chain(cli, tmp_path, name):
    folder = replace_set(cli, tmp_path, FILES / f"manifest_{name}.json", LUT_SETS[name])
    with np.load(FILES / f"luts_{name}.npz") as released:
        values = lut_values(folder, released["probes"])
        for file in set(released) - {"probes"}:
            if "_look." not in file:
                assert np.abs(values[file] - released[file]).max() < 0.05 * TEN_BIT_CODE, file


def test_a_set_of_0_2_is_replaced_and_gains_a_dctl(cli, tmp_path):
    options = [
        "--to",
        "phone",
        "--size",
        "9",
        "--colour",
        "0.5",
        "--levels",
        "legal",
        "--format",
        "cub",
    ]
    folder = replace_set(cli, tmp_path, FILES.parent / "0.2.0" / "luts" / "manifest.json", options)
    assert (folder / "cinema_to_phone_rec709.dctl").is_file()
