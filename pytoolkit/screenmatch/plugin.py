"""The OpenFX plugin that the package carries, and the folders where hosts look for it."""

import os
import secrets
import shlex
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from screenmatch import _engine
from screenmatch.errors import ScreenmatchError
from screenmatch.files import PARTIAL_SUFFIX

__all__ = ["BUNDLE", "bundle_path", "hosts_search", "install", "standard_folder", "uninstall"]

BUNDLE = "ScreenMatch.ofx.bundle"
_BINARIES = "Contents/*/ScreenMatch.ofx"
_SCRATCH = "@screenmatch.{}" + PARTIAL_SUFFIX  # hosts search no folder whose name starts with @


def bundle_path() -> Path:
    """Return the bundle inside the package."""
    # An editable install keeps what was compiled apart from the Python source.
    bundle = Path(_engine.__file__).with_name(BUNDLE)
    if not any(bundle.glob(_BINARIES)):
        raise ScreenmatchError(
            f"{bundle}: this installation has no plugin. Install screenmatch again."
        )
    return bundle


def standard_folder() -> Path:
    """Return the folder that every host on this system searches."""
    if sys.platform == "win32":
        common = os.environ.get("COMMONPROGRAMFILES", r"C:\Program Files\Common Files")
        return Path(common, "OFX", "Plugins")
    return Path("/Library/OFX/Plugins" if sys.platform == "darwin" else "/usr/OFX/Plugins")


def hosts_search(folder: Path) -> bool:
    """Return whether a host started from this environment would find a plugin in `folder`."""
    listed = os.environ.get("OFX_PLUGIN_PATH", "").replace(";", os.pathsep).split(os.pathsep)
    roots = [standard_folder(), *map(Path, filter(None, listed))]
    return any(folder.resolve().is_relative_to(root.resolve()) for root in roots)


def install(folder: Path | None = None, *, overwrite: bool = False) -> Path:
    """Copy the bundle into `folder`, whole or not at all, and return the copy.

    A bundle that differs, such as another release's, is replaced only with `overwrite`.
    """
    source = bundle_path()
    with _explaining("install", folder, overwrite) as target:
        if target.parent.resolve().is_relative_to(source.resolve()):
            raise ScreenmatchError(f"{target}: lies inside the bundle. Choose another folder.")
        contents = _contents(source)
        if not os.path.lexists(target):
            _put(target, contents)
        else:
            _check_is_bundle(target)
            if _contents(target) != contents:
                if not overwrite:
                    raise ScreenmatchError(
                        f"{target}: holds another build of the plugin. "
                        "Pass --overwrite to replace it."
                    )
                _put(target, contents)
        _remove_scratch(target.parent)
    return target


def uninstall(folder: Path | None = None) -> Path:
    """Remove the bundle from `folder`, and return where it was."""
    with _explaining("uninstall", folder) as target:
        _remove_scratch(target.parent)
        if not os.path.lexists(target):
            raise ScreenmatchError(
                f"{target}: the plugin is not installed there. Name its folder with --dir."
            )
        _check_is_bundle(target)
        if target.parent.resolve() == Path(_engine.__file__).parent.resolve():
            raise ScreenmatchError(f"{target}: is the package's own copy. Use pip to remove it.")
        with _scratch_beside(target) as scratch:
            target.rename(scratch / "old")
    return target


def _check_is_bundle(path: Path) -> None:
    if not any(path.glob(_BINARIES)):
        raise ScreenmatchError(f"{path}: is not the plugin, so it stays. Move it away yourself.")


def _contents(bundle: Path) -> dict[Path, bytes]:
    files = (path for path in bundle.rglob("*") if path.is_file())
    return {path.relative_to(bundle): path.read_bytes() for path in files}


def _put(target: Path, contents: dict[Path, bytes]) -> None:
    with _readable_by_all():
        target.parent.mkdir(parents=True, exist_ok=True)
        with _scratch_beside(target) as scratch:
            for name, data in contents.items():
                path = scratch / "new" / name
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(data)
                path.chmod(0o755 if path.suffix == ".ofx" else 0o644)
            _replace(target, scratch / "new", scratch / "old")


def _replace(target: Path, new: Path, old: Path) -> None:
    """Swap by renaming: writing over a binary would crash a host that has it loaded."""
    if os.path.lexists(target):
        target.rename(old)
    try:
        new.rename(target)
    except BaseException:
        if os.path.lexists(old):
            old.rename(target)
        raise


@contextmanager
def _scratch_beside(target: Path) -> Iterator[Path]:
    # Not mkdtemp: on Windows, what is moved out of its private folder stays private.
    scratch = target.with_name(_SCRATCH.format(secrets.token_hex(4)))
    scratch.mkdir()
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _remove_scratch(folder: Path) -> None:
    """Remove what killed runs left."""
    for scratch in folder.glob(_SCRATCH.format("[0-9a-f]" * 8)):
        shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def _readable_by_all() -> Iterator[None]:
    """Hosts run as other users than the administrator who installs."""
    before = os.umask(0o022)
    try:
        yield
    finally:
        os.umask(before)


@contextmanager
def _explaining(verb: str, folder: Path | None, overwrite: bool = False) -> Iterator[Path]:
    """Yield the bundle's place in `folder`, and turn the system's refusals into advice."""
    target = (folder or standard_folder()).absolute() / BUNDLE
    try:
        yield target
    except OSError as error:
        cause = f"{target.parent}: cannot {verb} the plugin there ({error.strerror or error})."
        if not isinstance(error, PermissionError):
            raise ScreenmatchError(f"{cause} Check the folder and its free space.") from error
        if sys.platform == "win32":
            cure = "Close the hosts, and run this in a terminal opened as administrator"
        else:
            # sudo resets PATH, so it would not find the command in a virtual environment.
            words = ["sudo", sys.executable, "-m", "screenmatch", "plugin", verb]
            words += ["--dir", str(folder)] if folder else []
            words += ["--overwrite"] if overwrite else []
            cure = f"Run `{shlex.join(words)}`"
        if verb == "install":
            cure += ", or pass --dir with a folder of your own and add that to OFX_PLUGIN_PATH"
        raise ScreenmatchError(f"{cause} {cure}.") from error
