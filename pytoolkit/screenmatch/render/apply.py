"""From names and options to finished files: one input or a batch, one version or a ladder."""

import os
import time
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any, cast

from screenmatch.errors import ScreenmatchError, collecting_warnings, warn
from screenmatch.fast_engine import available_cores
from screenmatch.render.clashes import check_clashes
from screenmatch.render.planning import plan_job
from screenmatch.render.presets import read_preset
from screenmatch.render.progress import Voice
from screenmatch.render.request import Request
from screenmatch.render.routes import LADDER_MARK, Route, find_routes
from screenmatch.render.running import run_job
from screenmatch.render.scope import check_scope, narrowed
from screenmatch.render.summary import Summary, summarise
from screenmatch.render.workers import in_order

__all__ = ["deliver", "deliver_silently"]

STILLS_AT_ONCE = 4  # their sizes are not known beforehand


def deliver_silently(source: object, output: object, options: Mapping[str, Any]) -> dict[str, Any]:
    """Do the work of `screenmatch.apply`."""
    started = time.monotonic()
    is_list = isinstance(source, Iterable) and not isinstance(source, str | bytes)
    sources = [_text(each) for each in cast(Iterable[object], source if is_list else [source])]
    summaries = list(deliver(sources, _text(output), options, Voice()))
    return summarise(summaries, time.monotonic() - started)


def deliver(
    sources: Sequence[str], output: str, options: Mapping[str, Any], voice: Voice
) -> Generator[Summary]:
    """Yield the summary of each output as it is finished."""
    given = dict(options)
    preset = given.pop("preset", None)
    stored = {} if preset is None else read_preset(Path(_text(preset)))
    request = Request.create(given, stored, ladder=LADDER_MARK in output)
    routes = find_routes(sources, output, request)
    check_clashes(routes, overwrite=request.overwrite)
    check_scope(request, routes)
    with ExitStack() as stack:
        client = None
        if request.scheduler is not None and not request.dry_run:
            from screenmatch.render.farm import connect

            client = stack.enter_context(connect(request.scheduler))
        if len(routes) == 1:
            yield from run_job(plan_job(routes[0], narrowed(request, routes[0])), voice, client)
        else:
            yield from _batch(routes, request, voice, client)


def _batch(routes: list[Route], request: Request, voice: Voice, client: Any) -> Generator[Summary]:
    said: set[str] = set()
    cores = request.options.get("threads") or available_cores()
    for are_stills, group in groupby(routes, lambda route: route.input.kind == "still"):
        if not are_stills:
            for route in group:
                voice.say(f"{route.input.place}:")
                yield from _told(route, *_attempt(route, request, voice, client), voice)
            continue
        stills = list(group)
        workers = min(cores, STILLS_AT_ONCE, len(stills))
        shared = replace(request, options=request.options | {"threads": cores // workers})
        with closing(in_order(partial(_in_silence, request=shared), stills, workers)) as results:
            for route, (lines, result) in zip(stills, results, strict=True):
                for line in lines:
                    if line not in said:  # most are true of every file
                        said.add(line)
                        voice.say(f"{route.input.place}: {line}")
                yield from _told(route, *result, voice)


def _in_silence(
    route: Route, request: Request
) -> tuple[list[str], tuple[list[Summary], list[str]]]:
    lines: list[str] = []
    return lines, _attempt(route, request, Voice(lines.append), None)


def _attempt(
    route: Route, request: Request, voice: Voice, client: Any
) -> tuple[list[Summary], list[str]]:
    """Return the summaries of one input of a batch, and its warnings."""
    name = str(route.input.place)
    with collecting_warnings() as warnings:
        try:
            return run_job(plan_job(route, narrowed(request, route)), voice, client), warnings
        except (ScreenmatchError, OSError) as error:
            text = _naming(route, str(error))
            return [Summary(name, str(each), error=text) for each in route.outputs], warnings


def _told(
    route: Route, summaries: list[Summary], warnings: list[str], voice: Voice
) -> list[Summary]:
    for message in warnings:
        warn(_naming(route, message))
    if summaries[0].error:
        voice.complain(summaries[0].error)
    return summaries


def _naming(route: Route, message: str) -> str:
    name = str(route.input.place)
    return f"{name}: {message.removeprefix(f'{name}: ')}"


def _text(name: object) -> str:
    if not isinstance(name, str | os.PathLike):
        raise ScreenmatchError(
            f"a file's name is expected, not {type(name).__name__}. For arrays, call compensate."
        )
    return os.fsdecode(name)
