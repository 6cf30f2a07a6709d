"""Give the frames of each shot of a list their own treatment."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from screenmatch.delivery.plan.timeline import Span, Timeline
from screenmatch.delivery.plan.treatment import Treatment
from screenmatch.delivery.request.shots import Shot, naming
from screenmatch.errors import collecting_warnings, warn
from screenmatch.media.picture import TaggedPicture
from screenmatch.method.settings import Settings

__all__ = ["trimmed"]


def trimmed(
    usual: Treatment,
    shots: Sequence[Shot],
    treat: Callable[[Settings], Treatment],
    first: TaggedPicture,
) -> Timeline:
    """Return the timeline, having refused any shot whose settings do not go together."""
    known: dict[tuple[object, ...], Treatment] = {}
    cautions: list[tuple[float, str]] = []

    def spans() -> Iterator[Span]:
        for shot in shots:
            for frames, values in shot.values(usual.settings):
                if all(getattr(usual.settings, key) == value for key, value in values.items()):
                    continue
                if (key := tuple(values.values())) not in known:
                    with naming(shot.label), collecting_warnings() as said:
                        known[key] = replace(treat(usual.settings.replace(**values)), quiet=True)
                        step = known[key].framed(first).largest_step
                    cautions.extend((step, f"{shot.label}: {each}") for each in said)
                yield Span(frames, known[key])

    timeline = Timeline(usual, tuple(spans()))
    if cautions:  # the furthest step speaks for the others
        warn(max(cautions, key=lambda each: each[0])[1])
    return timeline
