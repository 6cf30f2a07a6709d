"""A show LUT, from any file that OpenColorIO reads, whatever saved it."""

import os
import re
from dataclasses import dataclass
from html import escape
from pathlib import Path

import PyOpenColorIO as ocio

from screenmatch.errors import ScreenmatchError
from screenmatch.files import read_bytes, read_text
from screenmatch.views import TransformOptions
from screenmatch.views.configs import find_name
from screenmatch.views.cube import is_cube, read_cube
from screenmatch.views.lut_files.markup import Markup
from screenmatch.views.lut_files.rows import settle_depth, tidy_rows
from screenmatch.views.operations import as_ctf, load

__all__ = ["MAX_BYTES", "ShowLut", "chosen_lut", "read_lut"]

MAX_BYTES = 128 << 20  # a 129-point table with twelve decimals is 97 MB

_BINARY = (".icc", ".icm", ".pf")
_CURE = "Export the LUT again, as .cube or CLF."
_MOST_REFERENCES = 64
_HEAD = 1 << 16
# What a file says that it is outranks its name: Truelight's cubes are often named .cube.
_SIGNATURES = {
    ".cub": r"# *Truelight Cube",
    ".csp": r"CSPLUTV100",
    ".spi3d": r"SPILUT",
    ".vf": r"#Inventor",
    ".3dl": r"3DMESH|Mesh +\d+ +\d+\s*$",
    ".lut": r"LUT: +\d+ +\d+",
}


@dataclass(frozen=True)
class ShowLut:
    """`transform` holds the tables themselves, so the file is not read again."""

    path: Path
    transform: ocio.GroupTransform

    @property
    def grid_size(self) -> int | None:
        """The points on a side of its 3D table, if it has one."""
        grids = [each for each in self.transform if isinstance(each, ocio.Lut3DTransform)]
        return int(grids[0].getGridSize()) if grids else None


def chosen_lut(options: TransformOptions) -> ShowLut | None:
    """Read the show LUT that the options name, if they name one."""
    name, correction = options.get("lut"), options.get("lut_id")
    if name is None and correction is not None:
        raise ScreenmatchError("--lut-id chooses a correction from a file. Name that with --lut.")
    return None if name is None else read_lut(name, correction)


def read_lut(name: str | os.PathLike[str], correction: str | None = None) -> ShowLut:
    """Read a LUT, or refuse it and say where it is broken.

    `correction` chooses from a file of several CDLs, by id or else by place from 0.
    """
    path = Path(name)
    suffix = path.suffix.lower() if path.suffix[1:].isalnum() else ""
    text = None if suffix in _BINARY else read_text(path, limit=MAX_BYTES)
    if text and text.lstrip().startswith("<"):
        return ShowLut(path, _read_markup(Markup(path, text), suffix, correction))
    if correction is not None:
        raise _no_corrections(path)
    if text is None:
        data = read_bytes(path, limit=MAX_BYTES)
        return ShowLut(path, load(data, f"lut{suffix}", path, _CURE).createGroupTransform())
    return ShowLut(path, _read_rows(path, suffix, text))


def _read_rows(path: Path, suffix: str, text: str) -> ocio.GroupTransform:
    if not text.strip():
        raise ScreenmatchError(f"{path}: is empty. {_CURE}")
    if is_cube(text):
        return read_cube(path, text)
    for each, signature in _SIGNATURES.items():
        if re.search(rf"(?im)^ *({signature})", text[:_HEAD]):
            suffix = each
    if suffix == ".cube":
        return read_cube(path, text)
    # A Discreet .lut can state its depth in its name alone, as in log10to12.lut.
    depth = re.search(r"to(8|1[026]|32)f?", path.stem.lower())
    name = f"{depth[0] if depth and suffix == '.lut' else 'lut'}{suffix}"
    data = tidy_rows(path, suffix, text).encode()
    transform = load(data, name, path, _CURE).createGroupTransform()
    settle_depth(path, suffix, text, transform)
    return transform


def _read_markup(markup: Markup, suffix: str, correction: str | None) -> ocio.GroupTransform:
    path, names = markup.path, markup.corrections
    if correction is None and len(names) > 1:
        listed = ", ".join(map(repr, names[:8])) + ", …" * (len(names) > 8)
        raise ScreenmatchError(
            f"{path}: holds {len(names)} corrections. Choose one with --lut-id: {listed}."
        )
    if correction is not None:
        if not names:
            raise _no_corrections(path)
        if correction not in map(str, range(len(names))):
            correction = find_name(f"correction in {path}:", correction, dict.fromkeys(names))
    files: dict[Path, tuple[str, bytes]] = {}
    data = _with_references(markup, path.parent, files)
    beside = dict(files.values())
    return load(data, f"lut{suffix}", path, _CURE, correction, beside).createGroupTransform()


def _with_references(markup: Markup, top: Path, files: dict[Path, tuple[str, bytes]]) -> bytes:
    """Return a CTF that refers to tidied copies, and add each copy's name and bytes to `files`.

    A reference is sought beside the file that makes it, and then beside the first file.
    """
    text = markup.text
    for reference in markup.references:
        places = [folder / reference.replace("\\", "/") for folder in (markup.path.parent, top)]
        path = next((each.resolve() for each in places if each.is_file()), None)
        if path is None:
            raise ScreenmatchError(f"{markup.path}: refers to {places[0]}, which is missing.")
        if path not in files:
            if len(files) == _MOST_REFERENCES:
                raise ScreenmatchError(f"{markup.path}: refers to over {_MOST_REFERENCES} files.")
            files[path] = name, _ = f"reference{len(files)}.ctf", b""
            files[path] = name, _referred(path, top, files)
        quoted = "|".join(re.escape(each) for each in (reference, escape(reference)))
        text = re.sub(rf"""\bpath\s*=\s*(["'])({quoted})\1""", f'path="{files[path][0]}"', text)
    return text.encode()


def _referred(path: Path, top: Path, files: dict[Path, tuple[str, bytes]]) -> bytes:
    if path.suffix.lower() not in _BINARY:
        text = read_text(path, limit=MAX_BYTES)
        if "<ProcessList" in text:
            return _with_references(Markup(path, text), top, files)
    return as_ctf(read_lut(path).transform).encode()


def _no_corrections(path: Path) -> ScreenmatchError:
    return ScreenmatchError(f"{path}: is no file of CDLs, so --lut-id has nothing to choose.")
