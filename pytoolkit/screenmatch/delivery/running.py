"""Carry out a job that has been worked out."""

import time
from collections.abc import Generator
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from screenmatch.delivery.loop import Outcome, Pass, Version
from screenmatch.delivery.planning import Job
from screenmatch.delivery.progress import Voice, progress
from screenmatch.delivery.recipe import tagged_recipe
from screenmatch.delivery.summary import Summary
from screenmatch.delivery.workers import count_workers
from screenmatch.errors import warn
from screenmatch.fast_engine import available_cores
from screenmatch.files import make_folder
from screenmatch.media.frame_list import Frames

__all__ = ["run_job"]


def run_job(job: Job, voice: Voice, client: Any = None) -> list[Summary]:
    """Make the outputs, here or through a Dask client, and return a summary of each.

    Bad frames of a sequence are in the summaries. Any other failure is raised.
    """
    started, made = time.monotonic(), set[int]()
    # Of several outputs, none is begun if one must be refused.
    versions = _surveyed(job) if job.request.dry_run or job.versions[1:] else job.versions
    with ExitStack() as stack:
        if not job.request.dry_run:
            versions = _claimed(job, made, stack)
        for line in job.remarks:
            voice.say(line)
        summaries = [_summary(job, *each) for each in zip(versions, job.angles, strict=True)]
        everywhere = [n for n in versions[0].kept if all(n in each.kept for each in versions)]
        numbers = job.selection.numbers and job.selection.numbers.without(everywhere)
        total = max(job.selection.count - len(everywhere), 0)
        if not job.request.dry_run and (numbers is None or numbers):
            work = Pass(job.source, numbers, versions)
            outcomes = stack.enter_context(closing(_run(job, work, total, voice, client)))
            with progress(total, voice) as count:
                for outcome in outcomes if job.mixed else _noting_mixture(job, outcomes):
                    count(outcome.error)
                    _enter(outcome, versions, summaries, made)
    for summary in summaries:
        summary.seconds = time.monotonic() - started
    return summaries


def _surveyed(job: Job) -> tuple[Version, ...]:
    return tuple(replace(each, kept=each.sink.survey()) for each in job.versions)


def _claimed(job: Job, made: set[int], stack: ExitStack) -> tuple[Version, ...]:
    for place in job.route.outputs:
        if job.route.makes_folders and isinstance(place, Path):
            make_folder(place.parent)
    return tuple(
        replace(each, kept=stack.enter_context(each.sink.claim(job.source, made)))
        for each in job.versions
    )


def _run(job: Job, work: Pass, total: int, voice: Voice, client: Any) -> Generator[Outcome]:
    threads = job.request.threads or available_cores()
    if job.request.scheduler is not None:
        from screenmatch.delivery.farm import on_farm

        return on_farm(client, work.on_threads(threads), voice.say)
    workers = count_workers(threads, job.pixels * len(work.versions), total or 2)
    return replace(work, workers=workers).on_threads(max(threads // workers, 1)).run()


def _summary(job: Job, version: Version, angles: tuple[float, float]) -> Summary:
    planned = max(job.selection.count - len(version.kept), 0)
    return Summary(
        str(job.route.input.place),
        version.name,
        version.treatment,
        angles,
        kept=len(version.kept),
        planned=planned if job.request.dry_run else None,
        missing=job.selection.missing,
        absent=job.selection.missing if job.request.frames else Frames(),
    )


def _enter(
    outcome: Outcome, versions: tuple[Version, ...], summaries: list[Summary], made: set[int]
) -> None:
    if outcome.error is None:
        made.add(outcome.number)
    for version, summary in zip(versions, summaries, strict=True):
        if outcome.number in version.kept:
            continue
        if outcome.error is None:
            summary.written += 1
        else:
            summary.errors[outcome.number] = outcome.error


def _noting_mixture(job: Job, outcomes: Generator[Outcome]) -> Generator[Outcome]:
    """Warn once if the input's own tags say that its frames were made with different settings."""
    first = None
    for outcome in outcomes:
        yield outcome
        if outcome.error is not None:
            continue
        first = first or outcome
        if tagged_recipe(first.tag) != tagged_recipe(outcome.tag):
            warn(
                f"{job.route.input.place}: frame {outcome.number} was made with other settings "
                f"than frame {first.number}."
            )
            break
    yield from outcomes
