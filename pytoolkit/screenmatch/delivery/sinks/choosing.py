"""The sink for each output of a plan."""

from pathlib import Path

from screenmatch.delivery.plan.inputs import PIPE
from screenmatch.delivery.plan.planning import Output, Plan
from screenmatch.delivery.plan.routes import is_video
from screenmatch.delivery.plan.scope import in_segments
from screenmatch.delivery.resume.origins import Origins
from screenmatch.delivery.sinks.base import Sink
from screenmatch.delivery.sinks.sequence import SequenceSink
from screenmatch.delivery.sinks.still import StillSink
from screenmatch.media.sequences import Pattern

__all__ = ["plan_sink"]


def plan_sink(plan: Plan, output: Output, origins: Origins) -> Sink:
    place = output.place
    if isinstance(place, Pattern):
        return SequenceSink.plan(place, plan, output)
    if isinstance(place, Path) and not is_video(place):
        return StillSink.plan(place, plan, output, origins)
    # Only now, since PyAV is slow to import.
    from screenmatch.delivery.sinks.pipe import PipeSink
    from screenmatch.delivery.sinks.segments import SegmentSink
    from screenmatch.delivery.sinks.video import VideoSink

    if place == PIPE:
        return PipeSink.plan(Path("-.y4m"), plan, output, origins)
    divided = in_segments(plan.route) and (plan.request.resume or plan.request.scheduler)
    return (SegmentSink if divided else VideoSink).plan(place, plan, output, origins)
