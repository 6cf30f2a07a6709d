"""What `--resume` takes from an earlier render, whose defaults may not have been today's."""

from contextlib import suppress
from typing import Any, cast

from screenmatch.delivery.inputs import Place
from screenmatch.delivery.ledger import Ledger, ledger_path
from screenmatch.delivery.request import RenderRequest
from screenmatch.errors import ScreenmatchError
from screenmatch.media.sequences import Pattern
from screenmatch.method.model_file import builtin_name, model_from_dict
from screenmatch.method.options import DEFAULTS, Options, read_options

__all__ = ["inherited_options"]


def inherited_options(place: Place, request: RenderRequest) -> Options:
    """Return the recorded options that the user left unsaid, where they are not the defaults."""
    if not request.resume or "model" in request.options or not isinstance(place, Pattern):
        return {}
    ledger = Ledger.read(ledger_path(place), lenient=True)
    # A record that cannot be used differs from this job's, and is refused for that.
    with suppress(ScreenmatchError, LookupError, TypeError, ValueError):
        model = model_from_dict(ledger.recipe["model"])
        old: dict[str, Any] = {} if builtin_name(model) == DEFAULTS["model"] else {"model": model}
        # The framing follows the model. A record that --overwrite replaces leaves no pivot behind,
        # so the job's other tasks could not take it.
        if ledger.format == 1 and not request.overwrite and "pivot" not in request.options:
            old |= {"pivot": ledger.recipe["pivot"]} if ledger.recipe["pivot"] != "auto" else {}
        return read_options(cast(Options, old))
    return {}
