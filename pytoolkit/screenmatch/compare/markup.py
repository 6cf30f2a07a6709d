"""The comparison page as one HTML file, which holds its pictures, its style and its script."""

import base64
import hashlib
import html
import json
import posixpath
import re
from importlib.resources import files
from string import Template
from typing import Any

__all__ = ["page_html"]

_STYLES = ("compare", "panel", "stage", "tests", "phone")
_IMPORT = re.compile(r'(?m)^import [^;]* from "([\w./]+\.js)";\n')


def page_html(data: dict[str, Any]) -> str:
    """Return the page for what `compare` gave. With a "link" to a phone, it may call its server."""

    def digest(text: str) -> str:
        return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()

    script = "\n".join(_modules("compare.js", {}).values())
    style = "".join(_asset(f"style/{name}.css") for name in _STYLES)
    text = json.dumps(data).replace("<", r"\u003c")  # so that no name can end the element
    policy = (
        f"default-src 'none'; img-src data: blob:; media-src blob:; script-src '{digest(script)}'; "
        f"style-src '{digest(style)}'"
    )
    return Template(_asset("compare.html")).substitute(
        title=html.escape(data["name"].encode(errors="replace").decode()),
        policy=policy + ("; connect-src 'self'" if "link" in data else ""),
        style=f"<style>{style}</style>",
        data=f'<script id="data" type="application/json">{text}</script>',
        script=f'<script type="module">{script}</script>',
    )


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _modules(name: str, found: dict[str, str]) -> dict[str, str]:
    """Add a module to `found`, after those that it imports. A page in one file cannot import."""
    text = _asset(name)
    for relative in _IMPORT.findall(text):
        imported = posixpath.normpath(posixpath.join(posixpath.dirname(name), relative))
        if imported not in found:
            _modules(imported, found)
    found[name] = _IMPORT.sub("", text)
    return found
