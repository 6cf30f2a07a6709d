"""A page as one HTML file, which holds its data, its style and its script."""

import base64
import hashlib
import html
import json
import posixpath
import re
from collections.abc import Sequence
from importlib.resources.abc import Traversable
from string import Template
from typing import Any

__all__ = ["single_page"]

_IMPORT = re.compile(r'(?m)^import [^;]* from "([\w./]+\.js)";\n')


def single_page(
    assets: Traversable, name: str, styles: Sequence[str], data: dict[str, Any], allowed: str = ""
) -> str:
    """Return NAME.html with NAME.js, titled by the data's "name". `allowed` adds to its policy."""
    script = "\n".join(_modules(assets, f"{name}.js", {}).values())
    style = "".join(_read(assets, each) for each in styles)
    text = json.dumps(data, separators=(",", ":"))
    text = text.replace("<", r"\u003c")  # so that no name can end the element
    policy = (
        "default-src 'none'; img-src data: blob:; media-src blob:; "
        f"script-src '{_digest(script)}'; style-src '{_digest(style)}'"
    )
    return Template(_read(assets, f"{name}.html")).substitute(
        title=html.escape(data["name"].encode(errors="replace").decode()),
        policy=f"{policy}; {allowed}" if allowed else policy,
        style=f"<style>{style}</style>",
        data=f'<script id="data" type="application/json">{text}</script>',
        script=f'<script type="module">{script}</script>',
    )


def _digest(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


def _read(assets: Traversable, name: str) -> str:
    return (assets / name).read_text(encoding="utf-8")


def _modules(assets: Traversable, name: str, found: dict[str, str]) -> dict[str, str]:
    """Add a module to `found`, after those that it imports. A page in one file cannot import."""
    text = _read(assets, name)
    for relative in _IMPORT.findall(text):
        imported = posixpath.normpath(posixpath.join(posixpath.dirname(name), relative))
        if imported not in found:
            _modules(assets, imported, found)
    found[name] = _IMPORT.sub("", text)
    return found
