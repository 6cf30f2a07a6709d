"""Whether Resolve can be expected to take the DCTL, since it cannot be run here.

The rules are those of Blackmagic's developer README, in its first edition and in that of Resolve
20, and those that DCTL authors report of the way that Resolve reads a file as text.
"""

import re
from dataclasses import replace

import numpy as np
import pytest

from dctl_host import (
    CONTROL,
    ENTRY,
    Dctl,
    needs_clang,
    needs_compiler,
    needs_oclgrind,
    needs_pocl,
)
from pictures import mosaic
from screenmatch import DISPLAYS, Screen, Settings, load_model
from screenmatch.shaders.dctl import dctl_text
from screenmatch.spec.working_spaces import WORKING_SPACES

# Of the functions that both editions list, those that a colour transform could want.
LISTED = {
    *("_fabs", "_powf", "_logf", "_log2f", "_log10f", "_expf", "_exp2f", "_exp10f", "_copysignf"),
    *("_fmaxf", "_fminf", "_clampf", "_saturatef", "_sqrtf", "_rsqrtf", "_round", "_fmod"),
    *("_hypotf", "_cosf", "_sinf", "_tanf", "_atan2f", "isinf", "isnan", "abs", "min", "max"),
    *("make_float2", "make_float3", "make_float4", "_tex2D"),
}
TYPES = r"(?:int|float[234]?|__TEXTURE__)"
KEYWORDS = {"if", "for", "return", "define", "__DEVICE__", "__CONSTANT__", "transform"}
# Words that OpenCL, Metal, CUDA or C++ keep for themselves, and that could pass for a variable.
RESERVED = {
    *("constant", "device", "fragment", "global", "half", "kernel", "local", "private", "sampler"),
    *("texture", "thread", "threadgroup", "uniform", "vertex", "new", "this", "template", "signed"),
}


def faults(text):
    """Return the name of each rule that a DCTL breaks."""
    comments = "".join(re.findall(r"//.*", text))
    controls = CONTROL.findall(text)
    code = CONTROL.sub("", re.sub(r"//.*", "", text))
    helpers, _, entry = code.partition(f"\n{ENTRY}\n{{\n")
    names = {control.split(",")[0] for control in controls}
    functions = set(re.findall(rf"(?m)^__DEVICE__ {TYPES} (\w+)\(", helpers))
    macros = set(re.findall(r"(?m)^#define (\w+) \(", code))
    declared = set(re.findall(rf"\b{TYPES} (\w+)", code))
    words = set(re.findall(r"(?<![\w.])[A-Za-z_]\w*", code))
    unknown = words - LISTED - KEYWORDS - macros - declared - names
    outermost = re.findall(r"(?m)^[^\s{}].*", code)
    rules = {
        "plain ASCII": re.fullmatch(r"[ -~\n]*", text),
        "comments that no parser takes for code": not re.search(
            r"[(){}#*\\\"']|transform|return|DEFINE|__", comments
        ),
        "the entry function, on one line and last": entry and "__DEVICE__" not in entry,
        "one mention of it": code.count("transform") == 1,
        "returns that name their type": all(
            each.startswith("make_float3(") for each in re.findall(r"return (.*)", entry)
        ),
        "sliders as the README has them": all(
            re.fullmatch(r"\w+, [A-Za-z ]+, DCTLUI_SLIDER_FLOAT(, -?\d+\.\d+){4}", each)
            for each in controls
        ),
        "controls in the entry function only": not any(name in helpers for name in names),
        "no control within another name": not any(n in w for n in names for w in words - {n}),
        "listed functions and types only": all(re.fullmatch(TYPES, each) for each in unknown),
        "casts as in C": not re.search(rf"\b{TYPES}\(", code),
        "an f on every float": not re.search(
            r"(?<![\w.])(?>\d+\.\d*(e[-+]?\d+)?|\d+e[-+]?\d+)(?!f)", code
        ),
        "qualified functions and tables": all(
            each.startswith(("__DEVICE__ ", "__CONSTANT__ float ", "#define "))
            for each in outermost
        ),
        "no pointers or references": not re.search(rf"{TYPES} ?[*&]", code),
        "no swizzles": not re.search(r"[\w)\]]\.(?![xyzw]\b|\d)", code),
        "names of our own": all(each.lower().startswith("sm_") for each in functions | macros)
        and not declared & RESERVED,
    }
    return {rule for rule, holds in rules.items() if not holds}


def text_for(**options):
    return dctl_text(Settings.create(**options))


def test_every_display_and_working_space_keeps_to_the_rules():
    for options in (
        *({"display": name} for name in DISPLAYS),
        *({"working_space": name} for name in WORKING_SPACES),
        {"protect": False, "strength": 1e-7, "matte": 10, "pivot": 0.001},
    ):
        assert not faults(text_for(**options)), options


def test_a_users_names_do_not_reach_the_file():
    name = 'x"\n#include transform(é) */'
    model = replace(load_model("acuity"), name=name, update="linear")
    assert not faults(text_for(model=model, source=Screen(name, 18)))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("_exp2f(", "exp2f("),
        ("_fabs(", "_floorf("),
        ("60.0f", "60.0"),
        ("1e-30f", "1e-30"),
        ("int p_Y, ", "int p_Y,\n"),
        ("return make_float3(result.x, result.y, result.z)", "return sm_grey(result.x)"),
        ("Matte aspect", "Matte (0 is none)"),
        ("__CONSTANT__ ", "const "),
        ("__DEVICE__ int", "int"),
        ("(float)(height)", "float(height)"),
        ("float3 value)", "float3& value)"),
        ("value.x", "value.r"),
        ("smaller", "half"),
        ("sm_grey", "grey"),
        ("60.0f", "ui_tone"),
        ("// Load", "// A transform. Load"),
    ],
)
def test_the_rules_catch_a_slip(old, new):
    assert faults(text_for().replace(old, new))


@needs_compiler
@needs_pocl
@pytest.mark.parametrize("options", [{"display": "hlg"}, {"working_space": "acescct"}], ids=str)
def test_opencl_gives_the_same_pixels(options):
    dctl, picture = Dctl(text_for(target="phone", **options)), mosaic(200, 24) * 0.7
    result, _ = dctl.as_opencl(picture, matte=0.15, strength=1.5)
    np.testing.assert_allclose(result, dctl(picture, matte=0.15, strength=1.5), atol=2e-4)
    assert np.abs(result - picture).max() > 2e-3


@needs_oclgrind
def test_oclgrind_finds_no_fault_but_one_that_is_put_there():
    text, picture = text_for(source="1deg", target="0.4deg"), mosaic(5, 3)
    watched = "oclgrind", "--max-errors", "1"
    result, log = Dctl(text).as_opencl(picture, *watched)
    assert log == ""
    assert np.abs(result - picture).max() > 2e-3
    broken = text.replace("sm_fold(y + dy, height)", "y + dy")
    assert "Invalid read" in Dctl(broken).as_opencl(picture[:1, :1], *watched)[1]


@needs_clang
@pytest.mark.parametrize("options", [{"display": "pq"}, {"working_space": "acescct"}], ids=str)
def test_it_compiles_as_cuda_in_single_precision(options):
    ptx = Dctl(text_for(**options)).as_cuda()
    assert ".entry render" in ptx
    assert re.search(r"\.const .*SM_TAPS", ptx)
    assert ".f64" not in ptx
