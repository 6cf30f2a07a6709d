"""Decide how each channel of each sound track reaches the output, or refuse the job."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import av
from av.container import InputContainer

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.media.stills.damage import damaged
from screenmatch.media.video.channels import Channels, Part, aac_parts, is_plain, mixes
from screenmatch.media.video.codecs import Container
from screenmatch.media.video.opening import open_container
from screenmatch.media.video.reader import Video
from screenmatch.media.video.sound_survey import Survey, is_pcm, survey_sound
from screenmatch.media.video.tracks import can_copy

__all__ = ["Outlet", "Route", "plan_sound", "starting_time"]

_BROADCAST_RATE = 48000  # Hz; the only one that FFmpeg puts in MXF
_MOST_CHANNELS = 64  # in one track, for FFmpeg's converter
_FLAC_CHANNELS = 8
_EVERY_PCM = ("pcm_s16le", "pcm_s24le")  # which MXF and FLAC can hold too
_DEEP_PCM = ("pcm_s32le", "pcm_f32le", "pcm_f64le")
_LITTLE_ENDIAN = {name.replace("le", "be"): name for name in _EVERY_PCM + _DEEP_PCM}
# In seconds.
_PRIMING = Fraction(6, 100)  # sound before the first picture that is only an encoder's run-up
_NEAR_ZERO = Fraction(1, 2)  # a file that starts by then keeps its own times
_NOTICEABLE = Fraction(1, 10)
_ELSEWHERE = 10  # sound this far from the pictures, or from itself, keeps another time


class Outlet(NamedTuple):
    """A track of the output."""

    codec: str
    part: Part  # of all the route's channels in a row
    title: str = ""


@dataclass(frozen=True)
class Route:
    """One or more of the source's tracks, and what they become if they are not copied."""

    sources: tuple[Survey, ...]
    copies: bool
    rate: int
    outlets: tuple[Outlet, ...]


def plan_sound(
    path: Path, container: Container, source: Video, *, drop_bad: bool
) -> tuple[Route, ...]:
    """Return the routes of all the source's sound into a file at `path`, and note any change."""

    def reject(fault: str) -> None:
        if not drop_bad:
            raise ScreenmatchError(
                f"{path}: {fault}. Pass --drop-bad-audio to keep the other tracks, or --no-audio "
                "to keep none."
            )
        warn(f"{fault}, so it is left out.")

    if source.hides_sound:
        reject("a sound track begins partway through the input")
    with open_container(source.path) as opened:
        try:
            surveys = survey_sound(opened, source.clock, source.rate)
        except av.FFmpegError as error:
            raise damaged(source.path, f"in its sound: {error.strerror}") from error
        good = []
        for survey in surveys:
            if survey.start is None:
                warn(f"{_title(survey)} is empty, and is left out.")
            elif fault := _fault(source, survey, fits=_fits(survey, opened, container.muxer)):
                reject(f"{_title(survey)} {fault}")
            else:
                good.append(survey)
        groups = _stems(good) if container.audio == "aac" else ((each,) for each in good)
        return tuple(_route(container, opened, group) for group in groups)


def starting_time(source: Video, routes: tuple[Route, ...]) -> Fraction:
    """Return the time in the source that becomes 0 in a copy of the whole."""
    starts = [each.start for route in routes for each in route.sources if each.start is not None]
    earliest = min(source.start, *starts) if starts else source.start
    if not source.broadcast and earliest <= _NEAR_ZERO:
        return min(source.start, Fraction(0))
    return source.start if source.start - earliest <= _PRIMING else earliest


def _stems(surveys: list[Survey]) -> Iterator[tuple[Survey, ...]]:
    """Gather tracks of one loudspeaker each into their mixes, since a player plays only one."""
    while surveys:
        count = 1
        for more in range(2, len(surveys) + 1):
            names = tuple(name for each in surveys[:more] for name in each.channels)
            if not all(len(each.channels) == 1 for each in surveys[:more]) or not all(names):
                break
            # A mono track beside a left and a right one is more often a commentary than a centre.
            if len(list(aac_parts(names))) == 1 and sorted(names) != ["FC", "FL", "FR"]:
                count = more
        yield tuple(surveys[:count])
        surveys = surveys[count:]


def _route(container: Container, opened: InputContainer, group: tuple[Survey, ...]) -> Route:
    survey, muxer = group[0], container.muxer
    channels = tuple(name for each in group for name in each.channels)
    if not 0 < len(channels) <= _MOST_CHANNELS:
        return Route(group, True, 0, ())
    fits = _fits(survey, opened, muxer)
    # A copy can hide only what comes before 0, and in Matroska only a little.
    start = survey.start or Fraction(0)
    hides = muxer != "matroska" and start <= _PRIMING
    trimmed = survey.edited or (start - survey.first > _PRIMING and not hides)
    reason = (
        "changes its channels or its rate" if survey.changes
        else "is trimmed by an edit list" if trimmed
        else "has gaps or overlaps" if survey.broken
        else "does not fit in this container" if not fits or len(group) > 1
        else ""
    )  # fmt: skip
    outlets = tuple(_outlets(container, survey, channels))
    copies = not reason and not (is_pcm(survey.codec) and outlets[0].codec == "flac")
    rate, rates = max(each.rate for each in group), av.Codec(outlets[0].codec, "w").audio_rates
    if muxer == "mxf" or (rates and rate not in rates):
        rate = _BROADCAST_RATE
    route = Route(group, copies, rate, outlets)
    _note(route, channels, reason, muxer)
    return route


def _outlets(container: Container, survey: Survey, channels: Channels) -> Iterator[Outlet]:
    muxer, codec = container.muxer, container.audio
    if codec == "aac":
        parts = list(aac_parts(channels))
    else:
        parts = mixes(channels)
        same = _LITTLE_ENDIAN.get(survey.codec, survey.codec)
        if same in _EVERY_PCM or (same in _DEEP_PCM and muxer != "mxf"):
            codec = same
    if muxer == "mxf":  # whose tracks have no labels, so one may as well hold all the mixes
        taken = tuple(place for part in parts for place in part.taken)
        parts = [Part(taken, ("",) * len(taken))]
    for part in parts:
        # Matroska has no labels for PCM, but FLAC brings its own.
        named = muxer == "matroska" and not is_plain(part.channels) and codec in _EVERY_PCM
        named &= len(part.channels) <= _FLAC_CHANNELS and "DL" not in part.channels
        own = tuple(channels[place] for place in part.taken)
        renamed = len(own) == 1 and own[0] not in ("", "FC") and codec == "aac"
        title = _names(channels, part) if len(parts) > 1 or renamed else ""
        yield Outlet("flac" if named else codec, part, title)


def _names(channels: Channels, part: Part) -> str:
    if all(channels):
        return " ".join(channels[place] for place in part.taken)
    return f"Channel{'s' * (len(part.taken) > 1)} {'-'.join(str(n + 1) for n in part.taken)}"


def _note(route: Route, channels: Channels, reason: str, muxer: str) -> None:
    survey, outlets = route.sources[0], route.outlets
    title, codec = _title(survey), outlets[0].codec
    exact = _LITTLE_ENDIAN.get(survey.codec, survey.codec) in _EVERY_PCM
    exact &= codec != "aac" and survey.rate == route.rate
    if len(route.sources) > 1:
        numbers = ", ".join(str(each.index) for each in route.sources)
        warn(f"audio streams {numbers} ({' '.join(channels)}) are encoded as one {codec} track.")
    elif reason and (not exact or survey.changes or survey.broken):
        warn(f"{title} {reason}, so it is encoded as {codec}.")
    if len(outlets) > 1 and not route.copies:
        names = ", ".join(each.title for each in outlets)
        warn(f"{title} cannot be one track here, so it is {len(outlets)}: {names}.")
    for outlet in outlets if muxer in ("mxf", "matroska") else ():
        own = tuple(channels[place] for place in outlet.part.taken)
        if is_pcm(survey.codec if route.copies else outlet.codec) and not is_plain(own):
            warn(f"{title} loses its channels' labels. Their order is {' '.join(own)}.")
    if not route.copies and survey.overlap > _NOTICEABLE:
        warn(f"{title} overlaps itself by up to {float(survey.overlap):.1f} s, which is left out.")


def _fits(survey: Survey, opened: InputContainer, muxer: str) -> bool:
    # FFmpeg would put PCM in MP4, but few players read it.
    if muxer == "mxf" or (muxer == "mp4" and is_pcm(survey.codec)):
        return False
    return survey.described and can_copy(opened.streams[survey.index], muxer)


def _fault(source: Video, survey: Survey, *, fits: bool) -> str | None:
    """Say why a track cannot reach the output, if it cannot."""
    resumes = max(survey.resumes.values())
    apart = max(source.start - survey.end, resumes - source.start - source.clock.seconds)
    if max(apart * source.broadcast, survey.overlap) > _ELSEWHERE:
        return "runs on another clock than the pictures"
    if survey.lost is not None and survey.channels:
        return f"is damaged, or changes its codec, at {float(survey.lost - source.start):.1f} s"
    if fits or 0 < len(survey.channels) <= _MOST_CHANNELS:
        return None
    fault = f"has over {_MOST_CHANNELS} channels" if survey.channels else "cannot be decoded"
    return f"{fault}, and this container cannot hold it"


def _title(survey: Survey) -> str:
    return f"audio stream {survey.index} ({survey.codec})"
