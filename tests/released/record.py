"""Write the files that pin release 0.1.0. Only that release, commit fce6060, may run this.

PYTHONPATH=tests RELEASE/.venv/bin/python -m released.record
"""

import contextlib
import io
import json
import shutil
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

import screenmatch
from released import interface
from released.cases import FILES, LUT_PROBES, LUT_SETS, RESULTS, SEQUENCE, STUDIES, lut_values
from screenmatch.cli import main
from screenmatch.research.experiment.server import Server

ANSWERS = {
    "bars": [{"codes": [100 + n, 108 - n]} for n in range(6)],
    "rings": [{"codes": [80 + n, 100, 90 - n]} for n in range(6)],
    "screen": [{"choice": "strong"}, {"choice": "none"}],
    "natural": [{"choice": "maybe"}],
}


def run(*arguments):
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), "utf-8")) as out:
        assert main([str(each) for each in arguments]) == 0
    out.seek(0)
    return out.read()


def write_json(name, value):
    """One entry a line."""
    lines = [f"{json.dumps(key)}: {json.dumps(entry)}" for key, entry in value.items()]
    Path(name).write_text("{\n" + ",\n".join(lines) + "\n}\n")


def picture():
    """Coloured blocks over a ramp, with fine noise."""
    random = np.random.default_rng(0)
    blocks = random.uniform(0.1, 1, (4, 6, 3)).repeat(6, axis=0).repeat(6, axis=1)
    codes = blocks * np.linspace(0.3, 0.95, 36)[:, None] + random.normal(0, 0.02, blocks.shape)
    return np.rint(255 * codes.clip(0, 1)).astype(np.uint8)


def sequences(image):
    Path("in").mkdir()
    for number in range(1, 5):
        Image.fromarray(np.roll(image, 5 * number, axis=1)).save(f"in/shot.{number:04d}.png")
    for name, jobs in {
        "whole": [[]],
        "mixed": [["--frames", "1-2", "--strength", "0.5"], ["--frames", "1", "--overwrite"]],
        "half": [["--frames", "1-2"]],
    }.items():
        Path("out").mkdir()
        for extra in jobs:
            summary = run("apply", *SEQUENCE, *extra, "--json")
        Path("out").rename(name)
    Path("summary.json").write_text(summary)


def studies():
    for study, options in STUDIES.items():

        def answer_all(server, answers=ANSWERS[study]):
            sitting = {"observer": "Simulated", "density": 25, "ratio": 1, "calibration": "typed"}
            sitting |= {"practised": True, "simulated": True, "seconds": 1}
            for answer in answers:
                ticket = server.session.next(sitting)["trial"]["ticket"]
                server.session.answer(sitting | {"ticket": ticket, "answer": answer})

        Server.serve_forever = answer_all
        run("experiment", study, f"{study}.csv", *options)
        Path(f"{study}.txt").write_text(run("experiment", "summary", f"{study}.csv"))
        for leftover in Path().glob(f".{study}.csv.*"):
            leftover.unlink()


def record(scratch):
    write_json("names.json", interface.names())
    write_json("commands.json", interface.commands())
    image = picture()
    Image.fromarray(image).save("picture.png")
    sequences(image)
    studies()
    run("stimuli", scratch, "--ppd", 20, "--only", "bars")
    shutil.copy(scratch / "responses.csv", "form.csv")
    run("fit", "bars.csv", "rings.csv", "--out", "own.toml")
    for model in ("fitted", "paper"):
        Path(f"{model}.toml").write_text(run("model", model))
    run("monnier", "--fit", "lhei.toml", "--quick")

    codes = image.astype(np.float32) / 255
    results = {
        name: screenmatch.compensate(codes, engine="reference", **options)
        for name, options in (RESULTS | {"own": {"model": "own.toml"}}).items()
    }
    np.savez_compressed("results.npz", **results)
    for name, options in LUT_SETS.items():
        run("luts", scratch / name, *options)
        [folder] = (scratch / name).iterdir()
        shutil.copy(folder / "manifest.json", f"manifest_{name}.json")
        np.savez_compressed(f"luts_{name}.npz", probes=LUT_PROBES, **lut_values(folder, LUT_PROBES))


if __name__ == "__main__":
    FILES.mkdir()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(FILES):
        record(Path(folder))
