"""Pictures through the shader in real players and in Chromium, all on software renderers."""

import base64
import os
import shutil
import subprocess
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest

from clips import load
from pictures import delta_e
from screenmatch import DISPLAYS
from screenmatch.compare.live import shader_data

LAVAPIPE = next(Path("/usr/share/vulkan/icd.d").glob("lvp_icd*.json"), None)

needs_mpv = pytest.mark.skipif(
    not (shutil.which("mpv") and shutil.which("xvfb-run")), reason="needs mpv and xvfb-run"
)
needs_libplacebo = pytest.mark.skipif(
    not (shutil.which("ffmpeg") and LAVAPIPE), reason="needs ffmpeg and mesa-vulkan-drivers"
)


def through_ffmpeg(shader, pictures):
    """Return float pictures, all of one size, after FFmpeg's libplacebo filter at 16 bits."""
    frames = np.rint(np.asarray(pictures) * 65535).astype("<u2")
    frames = np.pad(frames, [(0, 0)] * 3 + [(0, 1)], constant_values=65535)
    height, width = frames.shape[1:3]
    raw = ["-f", "rawvideo", "-pix_fmt", "rgba64le"]
    graph = f"hwupload,libplacebo=custom_shader_path={shader.name},hwdownload,format=rgba64le"
    command = ["ffmpeg", "-v", "error", "-init_hw_device", "vulkan", *raw]
    command += ["-s", f"{width}x{height}", "-i", "-", "-vf", graph, *raw, "-"]
    done = subprocess.run(
        command,
        input=frames.tobytes(),
        capture_output=True,
        cwd=shader.parent,
        env=os.environ | {"VK_ICD_FILENAMES": str(LAVAPIPE)},
    )
    assert (done.returncode, done.stderr.decode()) == (0, "")
    return np.frombuffer(done.stdout, "<u2").reshape(frames.shape)[..., :3] / 65535


def through_mpv(shader, film, width, height, *options):
    """Return the first frame in a window of this size: at 16 bits, if the film has over 8."""
    shot, script = shader.with_suffix(".png"), shader.with_suffix(".lua")
    script.write_text(
        'mp.register_event("playback-restart", function()\n'
        f'  mp.commandv("screenshot-to-file", "{shot.name}", "window"); mp.command("quit")\n'
        "end)\n"
    )
    command = ["xvfb-run", "-a", "-s", f"-screen 0 {width}x{height}x24", "mpv", "--no-config"]
    command += ["--vo=gpu", "--gpu-sw=yes", "--gpu-context=x11egl", "--pause", "--no-osc"]
    command += ["--osd-level=0", "--msg-level=all=error", f"--geometry={width}x{height}"]
    command += ["--screenshot-png-compression=1", f"--script={script}", f"--glsl-shader={shader}"]
    done = subprocess.run(
        [*command, *options, film], capture_output=True, cwd=shader.parent, timeout=600
    )
    assert (done.returncode, done.stdout.decode()) == (0, "")
    pixels = load(shot)[0][..., :3]
    return pixels / np.iinfo(pixels.dtype).max


# Playwright takes minutes over one large message, so pixels travel in pieces.
PIECE = 3 << 19
SEND = """async (text) => {
  (window.pieces ??= []).push(await (await fetch(`data:;base64,${text}`)).arrayBuffer());
}"""
CORRECT = """async ([script, shaders, width, height, job]) => {
  const { Corrector } = await import(`data:text/javascript,${encodeURIComponent(script)}`);
  const corrector = (window.corrector ??= new Corrector(shaders, "srgb"));
  corrector.shaders = shaders;
  corrector.load(new Float32Array(await new Blob(pieces.splice(0)).arrayBuffer()), width, height);
  corrector.correct("own", [0, 0, width, height], width / height, ...job);
  window.result = new Uint8Array(corrector.read("CORRECTED").buffer);
}"""
FETCH = """([start, end]) => new Promise((resolve) => {
  const reader = Object.assign(new FileReader(), { onload: () => resolve(reader.result) });
  reader.readAsDataURL(new Blob([result.subarray(start, end)]));
})"""


def through_chromium(page, settings, picture):
    """Return what the comparison page's passes make of a picture, before it is cut to 8 bits."""
    height, width, _ = picture.shape
    framed = settings.framed(width, height)
    trims = settings.lightness, settings.colour, settings.colour, settings.tone
    job = [framed.source.angle, framed.target.angle], [settings.strength * each for each in trims]
    script = (files("screenmatch.compare") / "assets" / "drawing" / "corrector.js").read_text(
        encoding="utf-8"
    )
    data = np.pad(picture, [(0, 0), (0, 0), (0, 1)]).astype("<f4").tobytes()
    starts = range(0, len(data), PIECE)
    for start in starts:
        page.evaluate(SEND, base64.b64encode(data[start : start + PIECE]).decode())
    shaders = shader_data({"own": settings}, DISPLAYS["srgb"])
    page.evaluate(CORRECT, [script, shaders, width, height, job])
    urls = (page.evaluate(FETCH, [start, start + PIECE]) for start in starts)
    values = np.frombuffer(b"".join(base64.b64decode(url.partition(",")[2]) for url in urls), "<f4")
    return values.reshape(height, width, 4)[..., :3]


def errors(result, wanted, display="rec709"):
    """Return the mean and the 99.9th percentile of ΔE00."""
    difference = delta_e(result, wanted, display)
    return difference.mean(), np.percentile(difference, 99.9)


def assert_matches(result, wanted, display="rec709"):
    mean, worst = errors(result, wanted, display)
    assert mean <= 0.1
    assert worst <= 1
