"""Frames are compensated alone, so nothing but the method's own smoothness prevents flicker."""

import numpy as np
import pytest

from clips import REAL_CLIP, TAGS_709, ffmpeg, load, needs_ffmpeg, samples, save_sequence

WIDTH, HEIGHT = 320, 180


@pytest.mark.parametrize(
    ("model", "ground", "limit"), [("fitted", 0.1, 0.5), ("fitted", 0.3, 0.5), ("acuity", 0, 0.25)]
)
def test_a_growing_bright_area_hardly_moves_a_distant_pixel(cli, tmp_path, model, ground, limit):
    still = np.empty((HEIGHT, WIDTH, 3), np.float32)
    still[:], still[80:100, 290:310] = ground, (0.6, 0.3, 0.2)
    columns = np.arange(WIDTH)[:, None]
    frames = (np.where(columns < edge, np.float32(0.95), still) for edge in range(WIDTH // 2 + 1))
    source = save_sequence(tmp_path / "in", frames, "tif")
    options = ("--display", "rec709", "--model", model, "--matte", "none")
    assert cli("apply", source, tmp_path / "out", *options).status == 0
    results = [load(path)[0][[90, 20], 300] for path in sorted(tmp_path.glob("out/shot*"))]
    assert len(results) == WIDTH // 2 + 1
    assert np.abs(results[0][0] - still[90, 300]).max() * 1023 > 2  # it is being corrected
    assert np.abs(np.diff(results, axis=0)).max() * 1023 <= limit


@needs_ffmpeg
@pytest.mark.skipif(not REAL_CLIP.exists(), reason="needs the clip in Debian's python3-imageio")
def test_a_real_clip_does_not_flicker(cli, tmp_path):
    """Flicker is a frame's departure from its two neighbours' mean: the correction adds little."""
    source, output = tmp_path / "in.mkv", tmp_path / "out.mkv"
    ffmpeg("-i", REAL_CLIP, "-an -s 256x144 -c:v ffv1 -pix_fmt yuv444p10le", TAGS_709, source)
    assert cli("apply", source, output, "--model", "fitted").status == 0  # whose pivot moves
    before, after = (
        samples(path, "yuv444p10le").reshape(280, 3, -1).mean(2) for path in (source, output)
    )

    def flicker(levels):
        return np.abs(np.diff(levels, 2, axis=0)) / 2

    assert np.abs(after - before)[:, 0].mean() > 2  # it is being corrected
    added = flicker(after - before)  # in 10-bit codes, of the means of Y', Cb and Cr
    assert added.max() < 1
    assert added.mean(0).max() < 0.1
    assert flicker(after)[:, 0].mean() < 1.01 * flicker(before)[:, 0].mean()
