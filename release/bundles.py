"""Write the plugin's release archives, and their checksums, to dist/.

    python release/bundles.py [linux] [windows] [macos]

Runs on Linux or macOS, and builds for every system unless some are named.
"""

import hashlib
import plistlib
import struct
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path

import toolchains
from contents import BUNDLE, check
from toolchains import ROOT, Target

DIST = ROOT / "dist"

NOTE = """\
ScreenMatch {version}, an OpenFX plugin for {needs}.

Close your host, and copy the whole folder {bundle} into

    {folder}

or into a folder that the variable OFX_PLUGIN_PATH lists. Start the host again, and put the
ScreenMatch node last, with its Display or Working space set to what reaches it. To uninstall,
delete the folder.

{caution}
"""


@dataclass(frozen=True)
class System:
    label: str
    targets: tuple[Target, ...]
    needs: str
    folder: str
    caution: str


SYSTEMS = {
    "linux": System(
        "linux-x86_64",
        (toolchains.LINUX,),
        "x86-64 Linux with glibc 2.28 or later, such as Rocky 8",
        "/usr/OFX/Plugins",
        "This build has run in open-source hosts only, never in Resolve or Nuke.",
    ),
    "windows": System(
        "windows-x64",
        (toolchains.WINDOWS,),
        "64-bit Windows 10 or later",
        r"C:\Program Files\Common Files\OFX\Plugins",
        "This build has run in a test host under Wine only, never on Windows. It is not signed.",
    ),
    "macos": System(
        "macos-universal",
        (toolchains.MAC_INTEL, toolchains.MAC_ARM),
        "macOS 11 or later, on Apple silicon or Intel",
        "/Library/OFX/Plugins",
        "This build was cross-compiled. It has never been run, and it is not notarised, so macOS\n"
        "will block a downloaded copy. If you trust it, run these in the folder above:\n\n"
        f"    sudo xattr -dr com.apple.quarantine {BUNDLE}\n"
        f"    sudo codesign --force --sign - {BUNDLE}",
    ),
}


def write_archive(system: System) -> Path:
    builds = [_files(toolchains.build(each, "screenmatch_plugin")) for each in system.targets]
    files = builds[0]
    [binary] = (name for name in files if name.endswith(".ofx"))
    if len(builds) > 1:
        files[binary] = universal([build[binary] for build in builds])
    version = plistlib.loads(files[f"{BUNDLE}/Contents/Info.plist"])["CFBundleVersion"]
    files["INSTALL.txt"] = NOTE.format(version=version, bundle=BUNDLE, **vars(system)).encode()

    path = DIST / f"ScreenMatch-{version}-{system.label}.zip"
    partial = path.with_suffix(".partial")
    with zipfile.ZipFile(partial, "w") as archive:
        for name, data in sorted(files.items()):
            entry = zipfile.ZipInfo(name)  # undated, so that equal builds give equal archives
            entry.external_attr = (0o100755 if name == binary else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    check(partial)
    return partial.replace(path)


def universal(binaries: list[bytes]) -> bytes:
    """Join Mach-O binaries into one, as Apple's lipo does: a table, then each on its own page."""
    page_bits = 14
    table, body = struct.pack(">2I", 0xCAFEBABE, len(binaries)), bytes(1 << page_bits)
    for binary in binaries:
        body += bytes(-len(body) % (1 << page_bits))
        processor, variant = struct.unpack_from("<2I", binary, 4)
        table += struct.pack(">5I", processor, variant, len(body), len(binary), page_bits)
        body += binary
    return table + body[len(table) :]


def write_checksums() -> None:
    lines = [
        f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n"
        for path in sorted(DIST.glob("ScreenMatch-*.zip"))
    ]
    (DIST / "SHA256SUMS").write_text("".join(lines))


def _files(build: Path) -> dict[str, bytes]:
    # The Windows linker leaves an import library beside the binary.
    paths = (path for path in (build / BUNDLE).rglob("*") if path.suffix not in (".a", ".lib"))
    return {p.relative_to(build).as_posix(): p.read_bytes() for p in paths if p.is_file()}


if __name__ == "__main__":
    chosen = sys.argv[1:] or list(SYSTEMS)
    if not set(chosen) <= set(SYSTEMS):
        sys.exit(__doc__)
    DIST.mkdir(exist_ok=True)
    for name in chosen:
        print(write_archive(SYSTEMS[name]))
    write_checksums()
