"""Check that each archive and wheel holds a plugin that its system can load.

    python release/contents.py FILE...

It reads binaries and runs none, so one machine can check every system's.
"""

import re
import shutil
import sys
import tempfile
from pathlib import Path

import lief

BUNDLE = "ScreenMatch.ofx.bundle"
ENTRY_POINTS = {"OfxGetNumberOfPlugins", "OfxGetPlugin", "OfxSetHost"}
NEWEST_GLIBC = 28  # Rocky 8's


class UnfitError(Exception):
    """An archive that must not be published."""


def check(archive: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        shutil.unpack_archive(archive, scratch, "zip")
        is_wheel = archive.suffix == ".whl"
        folder = Path(scratch, "screenmatch" if is_wheel else "")
        plugin = binary_in(folder)
        if is_wheel and not any(folder.glob("_engine.*[od]")):
            raise UnfitError("it holds no engine")
        if not (folder / BUNDLE / "Contents" / "Info.plist").is_file():
            raise UnfitError("its bundle has no Info.plist")
        if plugin.parent.name == "MacOS":
            _macos(plugin, universal=not is_wheel)
        elif plugin.parent.name == "Win64":
            _windows(plugin)
        else:
            _linux(plugin)


def binary_in(folder: Path) -> Path:
    binaries = list((folder / BUNDLE).glob("Contents/*/ScreenMatch.ofx"))
    if len(binaries) != 1:
        raise UnfitError(f"it holds {len(binaries)} plugins, not one")
    return binaries[0]


def _linux(plugin: Path) -> None:
    if not (binary := lief.ELF.parse(plugin)):
        raise UnfitError("its plugin is no Linux binary")
    _require("exports", {symbol.name for symbol in binary.exported_symbols}, ENTRY_POINTS)
    _loads_only(binary, r"lib(c|m|dl|pthread)\.so|ld-linux")
    wanted = (each.get_auxiliary_symbols() for each in binary.symbols_version_requirement)
    versions = {symbol.name for symbols in wanted for symbol in symbols}
    newer = {name for name in versions if int(name.split(".")[1]) > NEWEST_GLIBC}
    _require("needs of a later glibc", newer, set())


def _windows(plugin: Path) -> None:
    if not (binary := lief.PE.parse(plugin)):
        raise UnfitError("its plugin is no Windows binary")
    _require("exports", {entry.name for entry in binary.get_export().entries}, ENTRY_POINTS)
    _loads_only(binary, r"(?i)kernel32|api-ms-win-")  # all parts of Windows 10


def _macos(plugin: Path, *, universal: bool) -> None:
    if not (slices := lief.MachO.parse(plugin)):
        raise UnfitError("its plugin is no macOS binary")
    if universal:
        processors = {binary.header.cpu_type.name for binary in slices}
        _require("processors", processors, {"ARM64", "X86_64"})
    for binary in slices:
        # Zig's linker ignores the list of exports. That leaves its own two marks, and the weak
        # operators new and delete, for which macOS substitutes the host's.
        left = r"___dso_handle|__mh_dylib_header|__Zn[wa]m|__Zd[la]Pv"
        names = (each.name for each in binary.exported_symbols)
        _require("exports", {name[1:] for name in names if not re.match(left, name)}, ENTRY_POINTS)
        _loads_only(binary, rf"/usr/lib/lib(System|c\+\+)|{BUNDLE}")  # the last is itself


def _loads_only(binary: lief.Binary, allowed: str) -> None:
    names = (getattr(library, "name", library) for library in binary.libraries)
    _require("further libraries", {name for name in names if not re.match(allowed, name)}, set())


def _require(what: str, found: set[str], expected: set[str]) -> None:
    if found != expected:
        raise UnfitError(f"its plugin's {what} are {sorted(found)}, not {sorted(expected)}")


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(__doc__)
    for name in sys.argv[1:]:
        try:
            check(Path(name))
        except UnfitError as error:
            sys.exit(f"{name}: {error}.")
        print(f"{name}: fit to publish")
