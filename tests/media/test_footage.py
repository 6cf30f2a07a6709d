"""Sampling frames, as the matte, `luts --footage` and `compare` do."""

import numpy as np
import pytest

from clips import REAL_CLIP, make_clip, needs_ffmpeg, save_sequence, small_photo
from screenmatch.media.footage import sample_frames


def test_a_sequence_is_sampled_evenly_and_past_bad_frames(tmp_path):
    source = save_sequence(tmp_path / "in", [small_photo()] * 9, "png")
    (tmp_path / "in" / "shot.1005.png").write_text("not a picture")
    assert [each.number for each in sample_frames(source, count=3)] == [1002, 1008]


@needs_ffmpeg
@pytest.mark.parametrize(("name", "keys"), [("in.mp4", 10), ("in.mp4", 250), ("in.ts", 250)])
def test_a_long_video_is_sampled_in_each_part_however_few_its_key_frames(tmp_path, name, keys):
    source = make_clip(tmp_path / name, f"-c:v libx264 -g {keys}", "64x48", frames=99)
    found = list(sample_frames(source, count=3))
    assert [(each.number - 1) // 33 for each in found] == [0, 1, 2]
    exact = sample_frames(source, frames=",".join(str(each.number) for each in found))
    for sampled, frame in zip(found, exact, strict=True):
        assert np.array_equal(sampled.pixels, frame.pixels)


@pytest.mark.skipif(not REAL_CLIP.exists(), reason="needs the clip in Debian's python3-imageio")
def test_a_clip_from_an_old_encoder():
    assert len(list(sample_frames(REAL_CLIP))) > 1
