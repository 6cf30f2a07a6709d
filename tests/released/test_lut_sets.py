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
    stored,
)

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")


@pytest.mark.parametrize("name", LUT_SETS)
def test_a_lut_set_is_what_it_was_and_replaces_its_released_self(cli, tmp_path, name):
    old = stored(f"manifest_{name}.json")
    folder = tmp_path / old["look"].removesuffix("_look.cube")
    folder.mkdir()
    shutil.copy(FILES / f"manifest_{name}.json", folder / "manifest.json")
    outcome = cli("luts", tmp_path, *LUT_SETS[name], "--overwrite")
    assert outcome.status == 0, outcome.err

    new = json.loads((folder / "manifest.json").read_text())
    assert new["sha256"].keys() >= old.pop("sha256").keys()  # last digits vary with the processor
    assert len(new["cautions"]) == len(old.pop("cautions"))
    for key in ("errors", "grey_codes"):
        assert_holds(new[key], old.pop(key), key, tolerance=0.02)
    assert_holds(new, old)
    with np.load(FILES / f"luts_{name}.npz") as released:
        values = lut_values(folder, released["probes"])
        for file in set(released) - {"probes"}:
            assert np.abs(values[file] - released[file]).max() < 0.05 * TEN_BIT_CODE, file
