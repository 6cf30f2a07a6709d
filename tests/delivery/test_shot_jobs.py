import io
import json
import sys

import numpy as np
import pytest

import screenmatch
from clips import TAGS_709, contents, ffmpeg, load, needs_ffmpeg, save, save_sequence
from reels import reel, shot
from screenmatch import ScreenmatchError, compensate
from screenmatch.delivery.sinks import segments
from screenmatch.media.footage import sample_frames

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")

SIZE = (128, 72)
LIST = """
[[shot]]
frames = "1-2"
bypass = true

[[shot]]
timecode = "00:00:00:04-00:00:00:08"
strength = 0.5
colour = 0
matte = 2.39
"""


@pytest.fixture
def frames(tmp_path):
    pictures = [frame for frame, _ in shot("chelsea", None, SIZE, 10)]
    save_sequence(tmp_path / "in", pictures, "tif", first=1)
    (tmp_path / "shots.toml").write_text(LIST)
    return pictures


def render(output="out/s.####.tif", source="in/shot.####.tif", **options):
    return screenmatch.apply(source, output, display="rec709", **options)


def results(folder):
    return [load(path)[0] for path in sorted(folder.glob("[!.]*"))]


def encode(pictures, options, path):
    height, width, _ = pictures[0].shape
    feed = b"".join(each.tobytes() for each in pictures)
    return ffmpeg(
        f"-f rawvideo -pix_fmt rgb24 -s {width}x{height} -r 24 -i -", options, path, feed=feed
    )


def true_matte(frame, area):
    return 2.39 if area.y else "none"


def test_each_frame_of_a_reel_gets_its_shots_true_matte(tmp_path, cli):
    film = reel()
    save_sequence(tmp_path / "in", [frame for frame, _ in film], "tif", first=1)
    done = cli("apply", "in/shot.####.tif", "out/s.####.tif", "--display", "rec709", "--json")
    for result, (frame, area) in zip(results(tmp_path / "out"), film, strict=True):
        assert np.array_equal(result, compensate(frame, matte=true_matte(frame, area)))
    shots = json.loads(done.out)["shots"]
    assert [(each["frames"], each["area"]["y"]) for each in shots] == [
        ("1-3", 0),
        ("4-21", 18),
        ("22-23", 0),
        ("24-48", 18),
    ]
    assert shots[2]["timecode"] == "00:00:00:21-00:00:00:23"
    assert "00:00:00:21, frames 22-23: 256 x 144 at 0, 0 (1.78:1)" in done.err

    for chunk, threads in (("23-30", 1), ("1-22", 3), ("31-48", 2)):
        render("parts/s.####.tif", frames=chunk, threads=threads)
    assert contents(tmp_path / "parts") == contents(tmp_path / "out")
    resumed = render("parts/s.####.tif", resume=True)
    assert (resumed["written"], resumed["shots"]) == (0, shots)

    # As after a job that was killed before it could store its notes.
    (tmp_path / "parts/.s.####.tif.screenmatch.json").unlink()
    (tmp_path / "parts/s.0048.tif").unlink()
    resumed = render("parts/s.####.tif", resume=True)
    assert (resumed["written"], resumed["shots"]) == (1, shots)


@needs_ffmpeg
def test_so_does_each_frame_of_h264_from_a_file_or_a_pipe(tmp_path, monkeypatch):
    film = reel((384, 216))
    options = f"-vf scale=out_color_matrix=bt709 -pix_fmt yuv420p -crf 20 {TAGS_709}"
    encode([frame for frame, _ in film], f"{options} -timecode 10:00:00:00", "reel.mp4")
    summary = render("out/s.####.tif", "reel.mp4")
    assert summary["shots"][2]["timecode"] == "10:00:00:21-10:00:00:23"
    decoded = sample_frames("reel.mp4", frames="1-48")
    for result, picture, truth in zip(results(tmp_path / "out"), decoded, film, strict=True):
        expected = compensate(picture.pixels, matte=true_matte(*truth)).clip(0, 1)
        assert np.abs(result / np.iinfo(result.dtype).max - expected).max() < 0.51 / 255

    stream = io.BytesIO(ffmpeg("-i reel.mp4 -f yuv4mpegpipe -"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(stream))
    render("piped/s.####.tif", "-", matrix="bt709")
    assert np.array_equal(results(tmp_path / "piped"), results(tmp_path / "out"))


def test_a_list_replaces_the_jobs_values_for_each_rung(tmp_path, frames):
    options = {"strength": 0.8, "tone": 0.5}
    summary = render("{to}/s.####.tif", target=["tv", "phone"], shots="shots.toml", **options)
    for target in ("tv", "phone"):
        for index, result in enumerate(results(tmp_path / target)):
            own = {"strength": 0.5, "colour": 0, "matte": 2.39} if 4 <= index < 8 else {}
            expected = compensate(frames[index], target=target, **options | own)
            assert np.array_equal(result, frames[index] if index < 2 else expected)
    shots = summary["outputs"][0]["shots"]
    assert [(each["frames"], each["strength"], each["bypass"]) for each in shots] == [
        ("1-2", 0, True),
        ("3-4", 0.8, False),
        ("5-8", 0.5, False),
        ("9-10", 0.8, False),
    ]
    phone = [each["angles"]["target"] for each in summary["outputs"][1]["shots"]]
    assert phone[2] < phone[0] == phone[1] == phone[3]
    assert shots[2]["area"] == {"x": 0, "y": 9, "width": 128, "height": 54}
    assert (
        render("dry/s.####.tif", target="tv", shots="shots.toml", dry_run=True, **options)["shots"]
        == shots
    )


def test_an_edit_to_one_shot_remakes_only_its_frames(tmp_path, frames):
    render(shots="shots.toml")
    (tmp_path / "shots.toml").write_text(LIST.replace("0.5", '0.25\nname = "Night"'))
    with pytest.raises(ScreenmatchError, match="frames 5-8 were made with other settings"):
        render(shots="shots.toml", resume=True)
    summary = render(shots="shots.toml", resume=True, overwrite=True)
    assert (summary["written"], summary["kept"]) == (4, 6)
    render("fresh/s.####.tif", shots="shots.toml")
    assert contents(tmp_path / "out") == contents(tmp_path / "fresh")


@needs_ffmpeg
def test_an_edit_to_one_shot_remakes_only_its_segments(tmp_path, frames, monkeypatch):
    monkeypatch.setattr(segments, "SEGMENT_SECONDS", 0.1)
    options = {"shots": "shots.toml", "fps": 24, "resume": True}
    render("out.mkv", **options)
    (tmp_path / "shots.toml").write_text(LIST.replace("0.5", "0.25"))
    summary = render("out.mkv", overwrite=True, **options)
    assert (summary["written"], summary["kept"]) == (4, 6)
    render("fresh.mkv", **options)
    assert ffmpeg("-i out.mkv -f rawvideo -") == ffmpeg("-i fresh.mkv -f rawvideo -")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shots": "far.toml"}, r"far.toml: shot 2 \(line 6\): .* the limit is 3"),
        ({"shots": "shots.toml", "start_timecode": "01:00:00:00", "fps": 25}, "misses the master"),
        ({"shots": "lost.edl"}, "lost.edl: cannot read it"),
        ({"invert_mask": True}, "needs a mask"),
        ({"mask": "square.png"}, "square.png: is 72 x 72, which is not the shape"),
        ({"mask": "short/shot.####.png"}, "has no frame 4-10"),
        ({"report": "shots.toml", "overwrite": True}, "End its name in .html"),
        ({"report": "mine.html", "resume": True}, "already exists"),
        ({"report": "nowhere/r.html"}, "there is no folder"),
    ],
)
def test_refusals_come_before_any_frame(tmp_path, frames, options, message):
    (tmp_path / "far.toml").write_text(LIST.replace("0.5", "50"))
    (tmp_path / "mine.html").write_text("<p>Mine")
    save(tmp_path / "square.png", frames[0][:, :72])
    save_sequence(tmp_path / "short", frames[:3], "png", first=1)
    with pytest.raises(ScreenmatchError, match=message):
        render(**options)
    assert not (tmp_path / "out").exists()


def wipe(index):
    """Return a mask that is 0 on the left, a half in a band that moves, and 1 on the right."""
    row = np.select([np.arange(128) < 20 + 4 * index, np.arange(128) < 90], [0, 128], 255)
    return np.tile(np.uint8(row), (72, 1))


@pytest.mark.parametrize("invert", [False, True])
@pytest.mark.parametrize(
    "kind", ["grey", "alpha", "lone", "sequence", pytest.param("video", marks=needs_ffmpeg)]
)
def test_a_mask_scales_the_change(tmp_path, frames, kind, invert):
    masks = [wipe(index * (kind in ("sequence", "video"))) for index in range(10)]
    coloured = [np.dstack([each] * 3) for each in masks]
    if kind == "grey":
        mask = save(tmp_path / "mask.png", masks[0][..., None])
    elif kind == "alpha":
        mask = save(tmp_path / "mask.exr", np.dstack([0 * coloured[0], masks[0] / np.float32(255)]))
    elif kind == "lone":
        mask = save(tmp_path / "a.exr", masks[0][..., None] / np.float32(255), channelnames=["A"])
    elif kind == "sequence":
        mask = save_sequence(tmp_path / "masks", coloured, "png", first=1001)
    else:
        encode(coloured, "-c:v ffv1 -pix_fmt gray -color_range pc", mask := tmp_path / "mask.mkv")
    render(mask=mask, invert_mask=invert, frames="3-10")
    for result, frame, weights in zip(
        results(tmp_path / "out"), frames[2:], masks[2:], strict=True
    ):
        share = np.abs(invert - weights / 255)[..., None]
        change = 255 * compensate(frame / 255) - frame
        assert np.abs(result - (frame + share * change)).max() < 0.6
        assert np.array_equal(result[weights == 255 * invert], frame[weights == 255 * invert])


@needs_ffmpeg
def test_a_video_level_mask_of_another_size_spares_exactly(tmp_path, frames):
    encode([np.dstack([wipe(0)[::2, ::2]] * 3)] * 10, "-c:v ffv1 -pix_fmt yuv420p", "mask.mkv")
    encode(frames, "-c:v ffv1 -pix_fmt yuv422p10le", "film.mkv")
    render("out.mkv", "film.mkv", mask="mask.mkv", codec="ffv1")
    spared, corrected = "-vf crop=16:72:0:0 -f rawvideo -", "-vf crop=16:72:100:0 -f rawvideo -"
    assert ffmpeg("-i out.mkv", spared) == ffmpeg("-i film.mkv", spared)
    assert ffmpeg("-i out.mkv", corrected) != ffmpeg("-i film.mkv", corrected)


def test_resuming_follows_the_mask(tmp_path, frames):
    pattern = save_sequence(tmp_path / "masks", [wipe(0)[..., None]] * 10, "png", first=1)
    render(mask=pattern)
    save(tmp_path / "masks/shot.0004.png", wipe(9)[..., None])
    assert render(mask=pattern, resume=True, overwrite=True)["written"] == 1
    still = tmp_path / "masks/shot.0004.png"
    assert render(mask=still, resume=True, overwrite=True)["written"] == 10
    assert render(mask=still, resume=True, overwrite=True)["written"] == 0
    save(still, wipe(3)[..., None])
    assert render(mask=still, resume=True, overwrite=True)["written"] == 10
    with pytest.raises(ScreenmatchError, match="is the mask"):
        render(str(pattern), mask=still, overwrite=True)
