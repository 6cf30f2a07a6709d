"""A stand-in for Resolve, which builds a DCTL as C++, as OpenCL or as CUDA."""

import ctypes
import os
import re
import shutil
import subprocess
import sys
import tempfile
from functools import cached_property
from pathlib import Path

import numpy as np
import pytest

HERE = Path(__file__).parent
COMPILER = os.environ.get("CXX", "c++").split()
CLANG = shutil.which("clang++-15") or shutil.which("clang++")
POCL = Path("/etc/OpenCL/vendors/pocl.icd")

ENTRY = (
    "__DEVICE__ float3 transform(int p_Width, int p_Height, int p_X, int p_Y, "
    "__TEXTURE__ p_TexR, __TEXTURE__ p_TexG, __TEXTURE__ p_TexB)"
)
CONTROL = re.compile(r"(?m)^DEFINE_UI_PARAMS\((.*)\)$")

needs_compiler = pytest.mark.skipif(not shutil.which(COMPILER[0]), reason="needs c++")
needs_pocl = pytest.mark.skipif(not POCL.exists(), reason="needs pocl-opencl-icd")
needs_oclgrind = pytest.mark.skipif(
    not (shutil.which("oclgrind") and POCL.exists()), reason="needs oclgrind and pocl-opencl-icd"
)
needs_clang = pytest.mark.skipif(not (CLANG and sys.platform == "linux"), reason="needs clang-15")


class Dctl:
    """With no controls given it runs as a LUT does, and otherwise as in the DCTL effect."""

    def __init__(self, text):
        self.text = text
        self.controls = [line.split(", ") for line in CONTROL.findall(text)]
        self._scratch = tempfile.TemporaryDirectory()
        self._folder = Path(self._scratch.name)

    def __call__(self, picture, places=None, **controls):
        """Return the result as C++: all of it, or at `places`, which are rows and columns."""
        pixels = np.ascontiguousarray(picture, np.float32)
        height, width, _ = pixels.shape
        rows, columns = np.indices((height, width)) if places is None else places
        pairs = np.stack([columns, rows], axis=-1).astype(np.int32, order="C")
        results, tally = np.empty((*rows.shape, 3), np.float32), np.zeros(2, np.int32)
        given = pixels.ctypes, width, height, self._values(controls).ctypes
        self._library.render(*given, pairs.ctypes, rows.size, results.ctypes, tally.ctypes)
        self.most_positions, outside = tally[0] / 3, tally[1]
        assert not outside, "it read outside the frame"
        return results

    def as_opencl(self, picture, *wrapper, **controls):
        """Return the result, and what the run printed. The options are those in Resolve's logs."""
        program, given, result = (self._folder / name for name in ("a.cl", "in.npz", "out.npy"))
        stand_in = (HERE / "stand_in.cl").read_text()
        program.write_text(stand_in.replace("THE_DCTL", self._source("__global const float*")))
        np.savez(given, picture=picture, controls=self._values(controls))
        options = "-cl-std=CL1.2 -cl-mad-enable -cl-fast-relaxed-math -Werror "
        options += "-DHEIGHT={} -DWIDTH={}".format(*picture.shape)
        done = subprocess.run(
            [*wrapper, sys.executable, HERE / "opencl.py", program, given, result, options],
            capture_output=True,
            text=True,
            env=os.environ | {"OCL_ICD_VENDORS": POCL.name, "POCL_CACHE_DIR": str(self._folder)},
        )
        assert done.returncode == 0, done.stderr
        return np.load(result), done.stderr

    def as_cuda(self):
        """Return the PTX."""
        cuda = "-x cuda --cuda-device-only --cuda-gpu-arch=sm_52 -nocudainc -nocudalib -S"
        cuda += " -Wno-unknown-cuda-version"
        return self._compiled("a.ptx", CLANG, *cuda.split()).read_text()

    @cached_property
    def _library(self):
        return ctypes.CDLL(str(self._compiled("a.so", *COMPILER, "-shared", "-fPIC")))

    def _compiled(self, name, *command):
        source = self._folder / "a.cpp"
        body = self._source("const float*")
        source.write_text(f'#include "stand_in.hpp"\n{body}\n#include "render.hpp"\n')
        strict = "-Wall -Wno-unused-function -Wconversion -Wdouble-promotion -Wshadow -Werror"
        options = ["-std=c++11", "-O2", *strict.split(), f"-I{HERE}", "-o", self._folder / name]
        subprocess.run([*command, *options, source], check=True)
        return self._folder / name

    def _source(self, pointer):
        """As in Resolve, the controls reach the entry function alone, by an added argument."""
        named = (f"const float {row[0]} = controls[{i}];" for i, row in enumerate(self.controls))
        head, tail = CONTROL.sub("", self.text).split(ENTRY + "\n{")
        return f"{head}{ENTRY[:-1]}, {pointer} controls) {{ {' '.join(named)}{tail}"

    def _values(self, controls):
        by_name = {row[0].removeprefix("ui_"): float(row[3]) for row in self.controls}
        assert controls.keys() <= by_name.keys()
        return np.array(list((by_name | controls).values()), np.float32)


def scattered(shape, count):
    """Return the rows and columns of some pixels, the same on every run."""
    generator = np.random.default_rng(count)
    return generator.integers(shape[0], size=count), generator.integers(shape[1], size=count)
