"""From names and options to finished files: one input or a batch, one version or a ladder."""

import os
import time
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any, cast

from screenmatch.delivery.plan.clashes import check_clashes
from screenmatch.delivery.plan.planning import make_plan
from screenmatch.delivery.plan.routes import find_routes
from screenmatch.delivery.plan.scope import check_scope
from screenmatch.delivery.request.presets import read_preset
from screenmatch.delivery.request.request import Request
from screenmatch.delivery.run.batch import run_batch
from screenmatch.delivery.run.progress import Voice
from screenmatch.delivery.run.running import run_plan
from screenmatch.delivery.run.summary import Summary, summarise
from screenmatch.errors import ScreenmatchError
from screenmatch.files import remove_partials

__all__ = ["deliver", "deliver_silently"]


def deliver(
    sources: Sequence[str], output: str, options: Mapping[str, Any], voice: Voice
) -> list[Summary]:
    """Make every output, and return a summary of each."""
    given = dict(options)
    preset = given.pop("preset", None)
    if preset is not None and not _text(preset):  # as an unset variable leaves it
        raise ScreenmatchError("--preset is empty. Name a file.")
    stored = {} if preset is None else read_preset(Path(_text(preset)))
    request = Request.create(given, stored, str(preset))
    voice = Voice(complain=voice.complain) if request.quiet else voice
    routes = find_routes(sources, output, request)
    check_clashes(routes, request.mask, overwrite=request.overwrite)
    check_scope(request, routes)
    summaries, started = [], time.time_ns()
    with ExitStack() as stack:
        client = None
        if request.scheduler is not None and not request.dry_run:
            from screenmatch.delivery.run.farm import connect

            client = stack.enter_context(connect(request.scheduler))
        for summary in (
            stack.enter_context(closing(run_batch(routes, request, voice, client)))
            if len(routes) > 1
            else run_plan(make_plan(routes[0], request), voice, client)
        ):
            summaries.append(summary)
            if not summary.error:
                voice.announce(str(summary))
    if not request.dry_run:
        _tidy(summaries, started)
    return summaries


def _tidy(summaries: list[Summary], started: int) -> None:
    """Remove what killed jobs left of these outputs, reading each folder once."""
    names = defaultdict(list)
    for path in (Path(each.output) for each in summaries if each.ok):
        names[path.parent].append(path.name)
    for folder, finished in names.items():
        remove_partials(folder, finished, before=started)


def deliver_silently(source: object, output: object, options: Mapping[str, Any]) -> dict[str, Any]:
    """Do the work of `screenmatch.apply`."""
    started = time.monotonic()
    is_list = isinstance(source, Iterable) and not isinstance(source, str | bytes)
    sources = [_text(each) for each in cast(Iterable[object], source if is_list else [source])]
    summaries = deliver(sources, _text(output), options, Voice())
    return summarise(summaries, time.monotonic() - started)


def _text(name: object) -> str:
    if not isinstance(name, str | os.PathLike):
        raise ScreenmatchError(
            f"a file's name is expected, not {type(name).__name__}. For arrays, call compensate."
        )
    if "\0" in (text := os.fsdecode(name)):
        raise ScreenmatchError(f"{text!r} is no file's name.")
    return text
