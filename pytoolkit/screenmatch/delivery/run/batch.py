"""Several inputs, of which a bad one stops no other."""

from collections import Counter
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

from screenmatch.delivery.parallel import in_order
from screenmatch.delivery.plan.planning import make_plan
from screenmatch.delivery.plan.routes import Route
from screenmatch.delivery.request.request import Request
from screenmatch.delivery.run.progress import Voice
from screenmatch.delivery.run.running import run_plan
from screenmatch.delivery.run.summary import Summary
from screenmatch.errors import ScreenmatchError, collecting_warnings, warn
from screenmatch.fast_engine import available_cores

__all__ = ["run_batch"]

STILLS_AT_ONCE = 4  # their sizes are not known beforehand
_NAMED = 3  # inputs that are named in warnings of the same thing


class _Attempt(NamedTuple):
    name: str
    summaries: list[Summary]
    warnings: list[str]
    lines: list[str]  # that have not been said yet


def run_batch(
    routes: Sequence[Route], request: Request, voice: Voice, client: Any
) -> Generator[Summary]:
    """Yield the summary of each output as it is finished."""
    before: list[str] = []
    warned = Counter[str]()
    with closing(_attempts(routes, request, voice, client)) as attempts:
        for name, summaries, warnings, lines in attempts:
            if lines != before and lines:  # most are true of one file after another
                for line in (f"From {name} on:", *(before := lines)):
                    voice.say(line)
            warned.update(warnings)
            for message in warnings:
                warn(_naming(name if warned[message] <= _NAMED else "more inputs", message))
            if summaries[0].error:
                voice.complain(summaries[0].error)
            yield from summaries


def _attempts(
    routes: Sequence[Route], request: Request, voice: Voice, client: Any
) -> Generator[_Attempt]:
    cores = request.method.get("threads") or available_cores()
    for are_stills, group in groupby(routes, lambda route: route.input.kind == "still"):
        alike = list(group)
        if are_stills:
            workers = min(cores, STILLS_AT_ONCE, len(alike))
            shared = replace(request, method=request.method | {"threads": cores // workers})
            yield from in_order(partial(_attempt, request=shared), alike, workers)
            continue
        for route in alike:
            voice.say(f"{route.input.place}:")
            yield _attempt(route, request, voice, client)


def _attempt(
    route: Route, request: Request, voice: Voice | None = None, client: Any = None
) -> _Attempt:
    """Make one input's outputs. With no `voice`, what would be said is kept for later."""
    name, lines = str(route.input.place), list[str]()
    with collecting_warnings() as warnings:
        try:
            summaries = run_plan(make_plan(route, request), voice or Voice(lines.append), client)
        except (ScreenmatchError, OSError) as error:
            text = _naming(name, str(error))
            summaries = [Summary(name, str(each), error=text) for each in route.outputs]
    return _Attempt(name, summaries, warnings, lines)


def _naming(name: str, message: str) -> str:
    return f"{name}: {message.removeprefix(f'{name}: ')}"
