import json
from fractions import Fraction

import opentimelineio as otio
import pytest
from hypothesis import given
from hypothesis import strategies as st
from opentimelineio.opentime import RationalTime, TimeRange, to_timecode

from screenmatch.delivery.request.shots import Master, place_shots, read_shots
from screenmatch.errors import ScreenmatchError
from screenmatch.media.timecode import Timecode
from screenmatch.method.settings import Settings

MASTER = Master(range(1, 241), 24.0, Timecode.parse("10:00:00:00"))
NTSC = float(Fraction(30000, 1001))
JOB = Settings.create(strength=0.8, matte="auto")

TOML = """format = 1

[[shot]]
name = "Logo"
frames = "1-48"
bypass = true

[[shot]]
timecode = "10:00:04:00-10:00:06:12"
strength = 0.5
matte = 2.39
"""
EXPECTED = [(1, 48, {"bypass": True}), (97, 156, {"strength": 0.5, "matte": 2.39})]
EDLS = {
    "resolve": """TITLE: screenmatch test
FCM: NON-DROP FRAME

001  AX       V     C        00:00:00:00 00:00:02:00 10:00:00:00 10:00:02:00
* FROM CLIP NAME: screenmatch logo.mov
* SCREENMATCH bypass=true

002  A001C003_250101_R1AB V     C        14:02:11:48 14:02:15:48 10:00:02:00 10:00:04:00
M2   A001C003       050.0                14:02:11:48

003  AX       V     C        01:00:00:20 01:00:03:08 10:00:04:00 10:00:06:12
*ASC_SAT 1.0
* SCREENMATCH strength=0.5 matte=2.39
""",
    "resolve's markers": """TITLE: Timeline 1
FCM: NON-DROP FRAME

001  001      V     C        10:00:00:00 10:00:00:01 10:00:00:00 10:00:00:01
 |C:ResolveColorBlue |M:SCREENMATCH bypass |D:48

002  001      V     C        10:00:01:00 10:00:01:01 10:00:01:00 10:00:01:01
100 frames to cut |C:ResolveColorRed |M:Marker 2 |D:1

003  001      V     C        10:00:04:00 10:00:04:01 10:00:04:00 10:00:04:01
screenmatch strength=0,5, matte=2.39:1 |C:ResolveColorBlue |M:Night |D:60
""",
    "avid": """TITLE:   REEL 1
FCM: NON-DROP FRAME
000001  LEADER   V     C        00:00:00:00 00:00:08:00 09:59:52:00 10:00:00:00
000002  LOGO     V     C        00:00:00:00 00:00:02:00 10:00:00:00 10:00:02:00
*LOC: 10:00:01:00 RED     SCREENMATCH BYPASS=TRUE
>>> SOURCE LOGO LOGO 060a2b340101010101010f00
000003  A002     V     K B      01:00:00:00 01:00:02:12 10:00:04:00 10:00:06:12
000003  TITLE    V     K    000 00:00:00:00 00:00:02:12 10:00:04:00 10:00:06:12
*COMMENT: SCREENMATCH STRENGTH=0.5 MATTE=2.39
\x1a""",
    "premiere": """TITLE: Sequence 01

001  AX       B     C        00:00:00:00 00:00:02:00 10:00:00:00 10:00:02:00
REEL AX IS CLIP logo.mov
* SCREENMATCH: bypass = yes

002  AX       AA    C        00:00:00:00 00:00:09:00 10:00:00:00 10:00:09:00
AUD  3    4

FCM: DROP FRAME
003  My reel  V     C        00;00;00;00 00;00;02;15 10:00:04:00 10:00:06:12
003  My reel  NONE  C        00;00;00;00 00;00;02;15 10:00:04:00 10:00:06:12
* SCREENMATCH strength=0.5
* SCREENMATCH matte=2.39
""",
}


@pytest.fixture
def placed(tmp_path):
    def place(text, suffix="edl", master=MASTER):
        path = tmp_path / f"shots.{suffix}"
        path.write_text(text if isinstance(text, str) else otio.adapters.write_to_string(text))
        return place_shots(read_shots(path), master)[0]

    return place


def trimmed(shots):
    return [(each.frames[0], each.frames[-1], each.trims) for each in shots if each.trims]


def strengths(shots):
    runs = (run for shot in shots for run in shot.values(JOB))
    return {number: values["strength"] for frames, values in runs for number in frames}


def event(number, start, stop, comment="", kind="C", reel="AX", source=None):
    times = [f"10:00:{n // 24:02}:{n % 24:02}" for n in (*(source or (start, stop)), start, stop)]
    note = f"* SCREENMATCH {comment}\n" if comment else ""
    return f"{number:03} {reel} V {kind} {' '.join(times)}\n{note}"


def span(start, length, rate=24):
    return TimeRange(RationalTime(start, rate), RationalTime(length, rate))


def clip(length, rate=24, **trims):
    metadata = {"screenmatch": trims} if trims else {}
    return otio.schema.Clip("A clip", source_range=span(500, length, rate), metadata=metadata)


def gap(length):
    return otio.schema.Gap(source_range=span(0, length))


def timeline(*tracks, start=864000, rate=24):
    tracks = [
        otio.schema.Track(children=each) if isinstance(each, list) else each for each in tracks
    ]
    start = None if start is None else RationalTime(start, rate)
    return otio.schema.Timeline(tracks=tracks, global_start_time=start)


def test_our_own_list(placed):
    shots = placed(TOML, "toml")
    assert trimmed(shots) == EXPECTED
    assert shots[0].name == "Logo"
    values = {"strength": 0.5, "lightness": 1, "colour": 1, "tone": 1, "matte": 2.39}
    assert list(shots[1].values(JOB)) == [(range(97, 157), values)]
    assert strengths(shots)[48] == 0


@pytest.mark.parametrize("writer", EDLS)
def test_edls_as_editing_systems_write_them(placed, writer):
    assert trimmed(placed(EDLS[writer])) == EXPECTED


def test_otio_takes_metadata_and_markers_on_any_picture_track(placed):
    night = clip(60)
    night.markers.append(otio.schema.Marker("SCREENMATCH strength=0.5"))
    night.markers.append(
        otio.schema.Marker(metadata={"Resolve_OTIO": {"Note": "screenmatch matte=2.39"}})
    )
    nested = otio.schema.Track(children=[clip(10, strength=9), night], source_range=span(10, 60))
    hidden = clip(240, strength=9)
    hidden.enabled = False
    sound = otio.schema.Track(children=[clip(240, strength=9)], kind="Audio")
    film = timeline([clip(192, 48), nested], [clip(48, bypass=True), clip(100)], [hidden], sound)
    shots = placed(film, "otio")
    assert trimmed(shots) == EXPECTED
    assert [each.frames for each in shots] == [range(1, 49), range(49, 97), range(97, 157)]


def test_a_timelines_marker_covers_its_range_or_else_the_clip_beneath(placed):
    film = timeline([clip(96), clip(60)], start=None)
    film.tracks.markers.append(otio.schema.Marker("SCREENMATCH bypass", span(0, 48)))
    note = "Too strong.\nSCREENMATCH strength=0.5 matte=2.39"
    film.tracks.markers.append(otio.schema.Marker("Night", span(100, 1), comment=note))
    assert trimmed(placed(film, "otio")) == EXPECTED


def test_trims_cross_fade_over_a_dissolve_in_every_format(placed):
    edl = event(1, 0, 10, "bypass") + event(2, 10, 10) + event(2, 10, 20, "strength=1", "D 004")
    toml = '[[shot]]\nframes="1-10"\nbypass=true\n[[shot]]\nframes="11-20"\nstrength=1\ndissolve=4'
    dissolve = otio.schema.Transition(in_offset=RationalTime(1, 24), out_offset=RationalTime(3, 24))
    film = timeline([clip(11, bypass=True), dissolve, clip(9, strength=1)])
    converted = otio.adapters.read_from_string(edl, "cmx_3600")
    for each in ((edl, "edl"), (toml, "toml"), (film, "otio"), (converted, "otio")):
        expected = [0] * 10 + [0.125, 0.375, 0.625, 0.875] + [1] * 6
        assert list(strengths(placed(*each)).values()) == expected


def test_a_clip_that_a_dissolve_divides_keeps_its_trims(placed):
    edl = event(1, 0, 4, "strength=0", reel="A") + event(2, 4, 6, reel="A")
    edl += event(2, 6, 8, kind="D 002", reel="B") + event(3, 8, 10, "strength=1", reel="B")
    assert list(strengths(placed(edl)).values()) == [0] * 6 + [0.25, 0.75, 1, 1]


def test_a_fade_from_or_to_black_changes_nothing(placed):
    edl = event(1, 0, 0, reel="BL") + event(1, 0, 10, "strength=0.5", "D 004")
    edl += event(2, 10, 10) + event(2, 10, 14, kind="D 004", reel="BL")
    assert strengths(placed(edl)) == dict.fromkeys(range(1, 15), 0.5)


def test_a_dissolve_between_two_mattes_leaves_no_picture_out(placed):
    edl = event(1, 0, 4, "matte=none") + event(2, 4, 8, "matte=2.39", "D 002", "B")
    assert [values["matte"] for _, values in placed(edl)[1].values(JOB)] == ["none", "none", 2.39]


@given(
    st.sampled_from([(24, False), (25, False), (NTSC, False), (NTSC, True), (2 * NTSC, True)]),
    st.integers(0, 2_000_000),
    st.lists(st.integers(1, 3000), min_size=1, max_size=5),
    st.booleans(),
)
def test_record_times_land_where_opentimelineio_puts_them(
    tmp_path_factory, kind, start, lengths, colons
):
    rate, drop = kind
    label = lambda count: to_timecode(RationalTime(count, rate), rate, drop)  # noqa: E731
    lines, expected, at = [f"FCM: {'' if drop else 'NON-'}DROP FRAME"], [], 0
    for index, length in enumerate(lengths):
        times = f"{label(0)} {label(length)} {label(start + at)} {label(start + at + length)}"
        lines.append(f"{index:03} AX V C {times.replace(';', ':') if colons else times}")
        expected.append(range(1001 + at, 1001 + at + length))
        at += length
    path = tmp_path_factory.mktemp("list") / "cut.edl"
    path.write_text("\n".join(lines))
    master = Master(range(1001, 20000), rate, Timecode.parse(label(start)))
    assert [each.frames for each in place_shots(read_shots(path), master)[0]] == expected
    assert str(master.timecode(1001 + at)) == label(start + at)


def test_a_film_may_run_past_midnight(placed):
    master = Master(range(1, 100), 25.0, Timecode.parse("23:59:59:00"))
    (shot,) = placed('[[shot]]\ntimecode = "23:59:59:20 - 00:00:00:05"', "toml", master)
    assert shot.frames == range(21, 31)


def test_frames_without_timecode_or_rate_take_them_from_a_list_of_their_length(placed):
    edl = event(1, 0, 24) + event(2, 24, 50, "tone=0")
    assert trimmed(placed(edl, master=Master(range(1001, 1053)))) == [(1026, 1052, {"tone": 0})]
    with pytest.raises(ScreenmatchError, match=r"do not say their rate. Give --fps"):
        placed(edl, master=Master(range(1001, 1100)))
    with pytest.raises(ScreenmatchError, match=r"misses the master.*--start-timecode"):
        placed(edl, master=Master(range(1001, 1100), 24.0))


DROP = "FCM: DROP FRAME\n001 AX V C 00:00:00:00 00:00:00:01 10:00:59:29 10:01:00:00\n"
REFUSALS = [
    ("toml", TOML.replace("1-48", "1-97"), r"shot 2 \(line 8\) overlaps shot 1 \(line 3\)"),
    (
        "toml",
        TOML.replace("strength", "strenght"),
        r"line 10\): unknown key 'strenght'.*'strength'",
    ),
    ("toml", TOML.replace("0.5", '"much"'), r"line 10\): strength must be a number"),
    ("toml", TOML.replace("1-48", "1001-1048"), r"shot 1 \(line 3\), at frames 1001.*misses"),
    ("toml", TOML.replace("06:12", "06:24"), r"line 8\): there is no timecode 10:00:06:24"),
    ("toml", TOML.replace("06:12", "04:00"), "not after 10:00:04:00"),
    ("toml", TOML.replace("1-48", "1-48x2"), r"line 5\): .* have a step"),
    ("toml", TOML.replace('frames = "1-48"', ""), "either its frames or its timecode"),
    ("toml", TOML.replace("format = 1", "format = 2"), "later screenmatch"),
    ("toml", "strength = 0.5\n" + TOML, "'strength' outside any shot"),
    ("toml", "format = 1", "holds no shots"),
    ("toml", "[[shot]]\nframes = 1\n" * 20_001, "limit of 20,000 shots"),
    ("toml", '[[shot]]\nframes = "1-300000"\ndissolve = 300000', "limit of 200,000 frames"),
    ("edl", event(1, 0, 9) + event(2, 8, 20), r"event 002 \(line 2\) overlaps event 001"),
    ("edl", event(1, 0, 9, "gain=2"), r"event 001 \(line 2\): unknown key 'gain'"),
    ("edl", event(1, 0, 9, "tone=1 tone=2"), "tone is given twice"),
    ("edl", event(1, 0, 9).replace(" 10:", " 01:"), r"event 001 \(line 1\), .*misses the master"),
    ("edl", event(1, 0, 9) + "002 AX V C 10:00:0", "line 2: cannot read the event"),
    ("edl", "* SCREENMATCH tone=0\n" + event(1, 0, 9), "line 1: comes before any event"),
    ("edl", event(1, 0, 9) + event(2, 0, 9, "bypass").replace(" V ", " A2 "), "has no picture"),
    ("edl", "001 AX V C 00:00:00:00 00:00:00:10 10:00:00:20 10:00:01:05", "cut at 25 frames"),
    ("edl", DROP, "is drop frame, which does not fit the master's 24"),
    ("edl", EDLS["resolve's markers"].replace("D:48", "D:1"), "marker of one frame"),
    ("otio", timeline([clip(9, 25)], rate=25), "cut at 25 frames a second, but the master has 24"),
    ("otio", timeline([clip(9), clip(9, gain=2)]), r"clip 2 \('A clip'\): unknown key 'gain'"),
    ("otio", timeline([clip(9, tone=0)], [gap(8), clip(9, tone=2)]), "clip 2 .* overlaps clip 1"),
    ("otio", timeline([otio.schema.Clip()]), "cannot work out its times"),
    ("otio", '{"OTIO_SCHEMA": "Timeline.1",\n', "is not OpenTimelineIO .*line 2"),
    ("otio", "[" * 100_000, "is not OpenTimelineIO"),
    ("otio", json.dumps({"tracks": []}), "is not a timeline"),
    ("xml", "<xmeml/>", "a shot list is a .toml"),
]


@pytest.mark.parametrize(("suffix", "text", "message"), REFUSALS, ids=range(len(REFUSALS)))
def test_refusals_name_the_place(placed, suffix, text, message):
    with pytest.raises(ScreenmatchError, match=f"shots.{suffix}: .*{message}"):
        placed(text, suffix)


def test_drop_frame_must_agree_with_the_master(placed):
    with pytest.raises(ScreenmatchError, match="there is no timecode 10:01:00;00"):
        placed(DROP, master=Master(range(9999), NTSC, Timecode.parse("10:00:00;00")))
    with pytest.raises(ScreenmatchError, match=r"is drop frame, but .* is non-drop frame"):
        placed(DROP, master=Master(range(9999), NTSC, Timecode.parse("10:00:00:00")))
