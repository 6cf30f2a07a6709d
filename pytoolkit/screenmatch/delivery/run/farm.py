"""Jobs on an existing Dask cluster. Dask schedules and retries; no pixels cross the network."""

import asyncio
import logging
import pickle
from collections.abc import Generator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import Any

from screenmatch import __version__
from screenmatch.delivery.plan.timeline import Timeline
from screenmatch.delivery.run.loop import Outcome, Pass
from screenmatch.delivery.run.progress import Say
from screenmatch.errors import ScreenmatchError, collecting_warnings, warn
from screenmatch.media.frame_list import Frames, parse_frames

__all__ = ["connect", "on_farm"]

CONNECT_SECONDS = 10
RETRIES = 2
WINDOW = 2048  # tasks handed to the scheduler at a time, however long the film
WINDOW_BYTES = 512 << 20  # in all, since a task may hold a LUT or a film's index


def connect(address: str) -> Any:
    """Return a client of the scheduler at `address`."""
    if not address.strip():  # as an unset variable leaves it
        raise ScreenmatchError("--scheduler is empty. Give an address such as tcp://HOST:8786.")
    try:
        import distributed
    except ImportError:
        raise ScreenmatchError(
            "--scheduler needs Dask. Install the farm extra, or: pip install 'dask[distributed]'."
        ) from None
    # They log tracebacks of what is raised here. Dask gives its client's logger a level of its own.
    for name in ("distributed", "distributed.client", "tornado", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    dask: Any = distributed

    async def greet() -> None:
        """Dask would wait for ever on a port that is open but silent, such as its dashboard's."""
        security = dask.Security().get_connection_args("client")
        greeting = dask.comm.connect(address, CONNECT_SECONDS, **security)
        await (await asyncio.wait_for(greeting, CONNECT_SECONDS)).close()

    try:
        with ThreadPoolExecutor(1) as apart:  # a notebook's thread already has an event loop
            apart.submit(asyncio.run, greet()).result()
        return dask.Client(
            address, timeout=CONNECT_SECONDS, set_as_default=False, name="screenmatch"
        )
    except Exception as error:  # another kind of server can make Dask raise anything
        raise ScreenmatchError(
            f"no Dask scheduler answers at {address!r}. Give the address that `dask scheduler` "
            "prints, such as tcp://HOST:8786."
        ) from error


def on_farm(client: Any, work: Pass, say: Say) -> Generator[Outcome]:
    """Yield what became of each frame, in the order that they are finished."""
    import distributed

    dask: Any = distributed
    assert work.numbers
    parts = iter(work.versions[0].sink.parts(work.numbers))
    if work.allows_gaps:  # one frame is made here, where any plain mistake shows at once
        yield from replace(work, numbers=next(parts)).run()
        if len(work.numbers) == 1:
            return
    running: dict[Any, Frames] = {}
    try:
        if not client.nthreads():
            say("The cluster has no workers yet; waiting for some.")
        finished = dask.as_completed(loop=client.loop)
        # Each task has its own copy. Shared data would draw them all to the worker that holds it.
        bare = [
            replace(v, timeline=Timeline(v.timeline.usual), sink=v.sink.for_workers())
            for v in work.versions
        ]
        packed = pickle.dumps(replace(work, versions=tuple(bare)))

        def submit(count: int) -> None:
            for part in islice(parts, count):
                spans = [each.timeline.within(part[0], part[-1]).spans for each in work.versions]
                task = packed, str(part), __version__, pickle.dumps(spans)
                future = client.submit(make_part, *task, retries=RETRIES, pure=False)
                running[future] = part
                finished.add(future)

        submit(min(WINDOW, WINDOW_BYTES // len(packed) + 1))
        for future in finished:
            part = running.pop(future)
            try:
                outcomes, warnings = future.result()
            except dask.KilledWorker:
                outcomes, warnings = [_lost(work, part)], []
            for message in warnings:
                warn(message)
            yield from outcomes
            future.release()
            submit(1)
    except ScreenmatchError:
        raise
    except Exception as error:
        lost = isinstance(error, CancelledError | OSError) or client.status != "running"
        cause = "the scheduler is out of reach" if lost else f"a worker failed ({error!r})"
        raise ScreenmatchError(f"{cause}. Check the cluster, then rerun with --resume.") from error


def _lost(work: Pass, part: Frames) -> Outcome:
    (path, *_), cause = work.source.files(part), "each worker that tried it died"
    if work.allows_gaps:
        return Outcome(part[0], f"{path}: {cause}.")
    raise ScreenmatchError(
        f"{work.source.path}, frames {part}: {cause}. Check the cluster, then rerun with --resume."
    )


def make_part(
    packed: bytes, frames: str, version: str, spans: bytes
) -> tuple[list[Outcome], list[str]]:
    """Run on a worker. Return what became of each frame, and the warnings for the user."""
    if version != __version__:
        raise ScreenmatchError(
            f"a worker has screenmatch {__version__}, not {version}. Install the same everywhere."
        )
    work = _unpack(packed)
    if not (work.source.path.parent.is_dir() and all(v.sink.is_in_reach() for v in work.versions)):
        raise ScreenmatchError(
            f"a worker cannot see {work.source.path} and {work.versions[0].name}. "
            "Mount the storage at the same path on every machine."
        )
    pairs = zip(work.versions, pickle.loads(spans), strict=True)
    versions = tuple(replace(v, timeline=replace(v.timeline, spans=own)) for v, own in pairs)
    with collecting_warnings() as warnings:
        return list(replace(work, numbers=parse_frames(frames), versions=versions).run()), warnings


@lru_cache(maxsize=2)
def _unpack(packed: bytes) -> Pass:
    work: Pass = pickle.loads(packed)
    return work
