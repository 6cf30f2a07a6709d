"""The cure for a scene-referred input: the same command, with a view."""

import shlex
from collections.abc import Sequence

from screenmatch.media.colour_tags.cicp import NotDisplayReferredError
from screenmatch.views import STUDIO_CONFIG

__all__ = ["with_cure"]


def with_cure(error: Exception, arguments: Sequence[str]) -> str:
    """Return the error's text, and for scene-referred input the command that would work."""
    renders = bool(arguments) and arguments[0] in ("apply", "compare", "luts")
    if not (renders and isinstance(error, NotDisplayReferredError) and error.scene):
        return str(error)
    added = ["--ocio", STUDIO_CONFIG]
    if not _is_standard(error.colour_space):
        added += ["--ocio-input", "SPACE"]
    words = ["screenmatch", *map(str, arguments)]
    end = words.index("--") if "--" in words else len(words)
    blank = ", and its colour space for SPACE" if "SPACE" in added else ""
    return f"{error} With the ACES view{blank}: {shlex.join([*words[:end], *added, *words[end:]])}"


def _is_standard(colour_space: str | None) -> bool:
    from screenmatch.views.configs import open_config

    return bool(colour_space and open_config(STUDIO_CONFIG).getColorSpace(colour_space))
