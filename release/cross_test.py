"""Test the release archives in dist/, and the engine on processors that this one is not.

    python release/cross_test.py [linux] [no-avx] [windows] [aarch64]

Needs x86-64 Linux with Debian's wine, wine64, qemu-user and libc6-arm64-cross. The macOS binary
cannot run here, so contents.py's inspection is its only check.
"""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import toolchains
from bundles import DIST, SYSTEMS
from contents import binary_in
from toolchains import ROOT

EVERYTHING = ["tests/ofx_plugin"]
REFERENCE = ["tests/ofx_plugin/test_reference.py"]


def linux(scratch: Path) -> None:
    run_tests(unpack("linux", scratch), None, EVERYTHING)


def no_avx(scratch: Path) -> None:
    host = toolchains.build(toolchains.LINUX, "test_host") / "test_host"
    run_tests(unpack("linux", scratch), ["qemu-x86_64", "-cpu", "qemu64", host], REFERENCE)


def windows(scratch: Path) -> None:
    plugin = unpack("windows", scratch)
    host = toolchains.build(toolchains.WINDOWS, "test_host") / "test_host.exe"
    wine = {"WINEPREFIX": str(ROOT / "build" / "wine"), "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8"}
    # Left running, the server saves each start of the host a few seconds.
    Path(wine["WINEPREFIX"]).mkdir(exist_ok=True)
    subprocess.run(["wineserver", "--persistent=10"], env=os.environ | wine, check=True)
    subprocess.run(["wineboot"], env=os.environ | wine, check=True)
    run_tests(plugin, ["wine", host], EVERYTHING, **wine)


def aarch64(_scratch: Path) -> None:
    folder = toolchains.build(toolchains.LINUX_ARM, "all")
    qemu = ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"]
    subprocess.run([*qemu, folder / "engine_contracts"], check=True)
    run_tests(binary_in(folder), [*qemu, folder / "test_host"], REFERENCE)


def unpack(system: str, scratch: Path) -> Path:
    """Return the plugin's binary, out of an archive that matches its checksum."""
    subprocess.run(["sha256sum", "--check", "--quiet", "SHA256SUMS"], cwd=DIST, check=True)
    archives = DIST.glob(f"ScreenMatch-*-{SYSTEMS[system].label}.zip")
    shutil.unpack_archive(max(archives, key=os.path.getmtime), scratch)
    return binary_in(scratch)


def run_tests(plugin: Path, host: list[str | Path] | None, tests: list[str], **extra: str) -> None:
    extra["SCREENMATCH_TEST_PLUGIN"] = str(plugin)
    if host:
        extra["SCREENMATCH_TEST_HOST"] = shlex.join(map(str, host))
    command = [sys.executable, "-m", "pytest", "--quiet", *tests]
    subprocess.run(command, cwd=ROOT, env=os.environ | extra, check=True)


CHECKS = {"linux": linux, "no-avx": no_avx, "windows": windows, "aarch64": aarch64}

if __name__ == "__main__":
    chosen = sys.argv[1:] or list(CHECKS)
    if not set(chosen) <= set(CHECKS):
        sys.exit(__doc__)
    for name in chosen:
        print(f"== {name}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            CHECKS[name](Path(scratch))
