"""Carry out a plan."""

import time
from collections.abc import Generator
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from screenmatch.delivery.plan.planning import Output, Plan
from screenmatch.delivery.plan.routes import is_video
from screenmatch.delivery.resume.journal import Journal
from screenmatch.delivery.resume.origins import Origins
from screenmatch.delivery.run.loop import Note, Outcome, Pass, Version
from screenmatch.delivery.run.progress import Voice, progress
from screenmatch.delivery.run.reporting import Reporter
from screenmatch.delivery.run.shot_runs import Run, changes_of_area, shot_runs
from screenmatch.delivery.run.summary import Summary
from screenmatch.delivery.sinks.choosing import plan_sink
from screenmatch.files import make_folder
from screenmatch.media.frame_list import Frames

__all__ = ["run_plan"]


def run_plan(plan: Plan, voice: Voice, client: Any = None) -> list[Summary]:
    """Make the outputs, here or through a Dask client, and return a summary of each.

    Bad frames of a sequence are in the summaries. Any other failure is raised.
    """
    started, dry_run = time.monotonic(), plan.request.dry_run
    by_picture = not is_video(plan.outputs[0].place)
    reporter = plan.request.report and Reporter(plan.request.report, plan)
    origins = Origins(plan.source, plan.selection.numbers, plan.mask, by_picture=by_picture)
    journals = [Journal(origins, each.timeline) for each in plan.outputs]
    versions = [Version(o.name, o.timeline, plan_sink(plan, o, origins)) for o in plan.outputs]
    numbers = versions[0].sink.numbers or plan.selection.numbers
    count = len(numbers) if numbers else plan.selection.count
    if dry_run or versions[1:]:  # of several outputs, none is begun if one must be refused
        versions = [replace(each, kept=each.sink.survey(origins)) for each in versions]
    with ExitStack() as stack:
        if not dry_run:
            versions = _claimed(plan, versions, journals, stack)
        lines = [*plan.remarks, *(each.sink.describe() for each in versions)]
        for line in dict.fromkeys(filter(None, lines)):
            voice.say(line)
        pairs = zip(plan.outputs, versions, strict=True)
        summaries = [_summary(plan, output, each.kept, count) for output, each in pairs]
        work = _work(plan, numbers, versions, journals)
        if not dry_run and (work.numbers is None or work.numbers):
            outcomes = stack.enter_context(closing(_run(plan, work, voice, client)))
            spared = min(len(each.noted) for each in work.versions)
            total = len(work.numbers) if work.numbers else max(count - spared, 0)
            with progress(total, voice) as advance:
                for outcome in outcomes:
                    advance(outcome.error)
                    _enter(outcome, versions, journals, summaries)
                    if reporter:
                        reporter.watch(outcome)
    notes = [_notes(each) for each in journals]
    runs = [_runs(plan, *each, numbers) for each in zip(plan.outputs, journals, strict=True)]
    for line in changes_of_area(plan, runs[0] or ()):
        voice.say(line)
    if reporter and not dry_run and all(any(n.measures for n in e.values()) for e in notes):
        reporter.write(work, notes, [each or () for each in runs])
        voice.say(f"Report: {', '.join(map(str, reporter.pages))}.")
    for summary, own in zip(summaries, runs, strict=True):
        summary.shots = None if own is None else [run.to_json(plan.master) for run in own]
        summary.seconds = time.monotonic() - started
    return summaries


def _work(
    plan: Plan, numbers: Frames | None, versions: list[Version], journals: list[Journal]
) -> Pass:
    """Return the frames to make, and those that are kept but must be looked at again."""
    measures = plan.request.report is not None
    # A finished job is not read again only to list its mattes.
    is_done = numbers is not None and all(len(each.kept) == len(numbers) for each in versions)

    def is_noted(number: int, stored: Any, version: Version) -> bool:
        note = Note.recall(stored)
        if measures:
            return bool(note and note.measures)
        return bool(note or is_done or not version.timeline.at(number).matte)

    versions = [
        replace(v, noted=Frames.of([n for n in v.kept if is_noted(n, journal.notes.get(n), v)]))
        for v, journal in zip(versions, journals, strict=True)
    ]
    everywhere = [n for n in versions[0].noted if all(n in each.noted for each in versions)]
    return Pass(
        plan.source,
        numbers and numbers.without(everywhere),
        tuple(versions),
        plan.workers,
        plan.matte,
        plan.mask,
        measures=measures,
        views=measures and plan.source.kind in ("pipe", "still"),  # which cannot be read again
    )


def _notes(journal: Journal) -> dict[int, Note]:
    return {n: note for n, stored in journal.notes.items() if (note := Note.recall(stored))}


def _runs(plan: Plan, output: Output, journal: Journal, numbers: Frames | None) -> list[Run] | None:
    """Return the runs of the frames that were made or kept, unless their areas are not known."""
    if areas := {number: note.area for number, note in _notes(journal).items()}:
        unnoted = [n for n in journal.notes if n not in areas]
    else:
        unnoted = list(numbers or plan.master.numbers[: plan.selection.count])
    is_foreseen = plan.request.dry_run or plan.source.kind == "still"
    if not is_foreseen and any(output.timeline.at(number).matte for number in unnoted):
        return None
    return shot_runs(plan, output, dict.fromkeys(unnoted) | areas)


def _claimed(
    plan: Plan, versions: list[Version], journals: list[Journal], stack: ExitStack
) -> list[Version]:
    for place in plan.route.outputs:
        if plan.route.makes_folders and isinstance(place, Path):
            make_folder(place.parent)
    return [
        replace(version, kept=stack.enter_context(version.sink.claim(journal)))
        for version, journal in zip(versions, journals, strict=True)
    ]


def _run(plan: Plan, work: Pass, voice: Voice, client: Any) -> Generator[Outcome]:
    if plan.request.scheduler is None:
        return work.run()
    from screenmatch.delivery.run.farm import on_farm

    return on_farm(client, work, voice.say)


def _summary(plan: Plan, output: Output, kept: Frames, count: int) -> Summary:
    return Summary(
        str(plan.route.input.place),
        output.name,
        output.timeline.usual,
        (output.framed.source.angle, output.framed.target.angle),
        kept=len(kept),
        planned=max(count - len(kept), 0) if plan.request.dry_run else None,
        missing=plan.selection.missing,
        absent=plan.selection.missing if plan.request.frames else Frames(),
    )


def _enter(
    outcome: Outcome, versions: list[Version], journals: list[Journal], summaries: list[Summary]
) -> None:
    for index, version in enumerate(versions):
        journal, summary = journals[index], summaries[index]
        if index in outcome.notes:
            summary.written += outcome.number not in version.kept
            journal.enter(outcome.number, outcome.origin, outcome.notes[index])
        elif outcome.error and outcome.number not in version.kept:
            summary.errors[outcome.number] = outcome.error
