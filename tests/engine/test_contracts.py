"""Builds the engine with plain CMake and no Python, and runs the checks in contracts.cpp."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
TOOLS = Path(sys.executable).parent


@pytest.fixture(scope="module")
def contracts():
    folder = ROOT / "build" / "contracts"
    options = ["-DCMAKE_BUILD_TYPE=None", "-DSCREENMATCH_PLUGIN=OFF", "-DSCREENMATCH_TEST_HOST=ON"]
    ninja = ["-G", "Ninja", f"-DCMAKE_MAKE_PROGRAM={TOOLS / 'ninja'}"]
    subprocess.run([TOOLS / "cmake", "-S", ROOT, "-B", folder, *ninja, *options], check=True)
    subprocess.run([TOOLS / "cmake", "--build", folder, "--target", "engine_contracts"], check=True)
    return folder / "engine_contracts"


@pytest.mark.parametrize(
    "name",
    [
        "allocation",
        "float-mode",
        "abort",
        "window",
        "depth",
        "mask",
        "planes",
        "working-space",
        "bad-input",
    ],
)
def test_contract(contracts, name):
    result = subprocess.run([contracts, name], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.startswith(f"{name} holds")
