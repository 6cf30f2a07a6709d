"""From the GLSL of pixel/ to DCTL, which Resolve compiles as CUDA, OpenCL or Metal.

The source keeps to what all of them share. It has float, int and vectors of floats, and functions
of single numbers only. Its vectors are made from all their parts, read by .x, .y, .z and .w, added,
subtracted and multiplied, and scaled by a number on the right. Its switches are `#ifdef`s.
"""

import re

__all__ = ["translated"]

_FUNCTIONS = {
    "abs": "_fabs",
    "atan": "_atan2f",
    "clamp": "_clampf",
    "exp": "_expf",
    "exp2": "_exp2f",
    "inversesqrt": "_rsqrtf",
    "log": "_logf",
    "log2": "_log2f",
    "max": "_fmaxf",
    "min": "_fminf",
    "sqrt": "_sqrtf",
    "float": "(float)",
    "int": "(int)",
    **{f"vec{size}": f"make_float{size}" for size in (2, 3, 4)},
}
_TYPE = r"(?:float|int|vec[234])"
_ENTRY = "transform"


def translated(glsl: str) -> str:
    """Return the source, which has no comments, as DCTL.

    Names take a prefix, since each of the three languages and Resolve itself reserve many.

    >>> print(translated("const float A = 0.5;\\nfloat f(vec2 v) {\\n    return max(v.x, A);\\n}"))
    #define SM_A (0.5f)
    <BLANKLINE>
    __DEVICE__ float sm_f(float2 v)
    {
        return _fmaxf(v.x, SM_A);
    }
    """
    text = _switched(glsl)
    functions = set(re.findall(rf"(?m)^{_TYPE} (\w+)\(", text)) - {_ENTRY}
    calls = _FUNCTIONS | {name: f"sm_{name}" for name in functions}
    for pattern, replacement in (
        (r"\b[A-Z][A-Z0-9_]*\b", r"SM_\g<0>"),
        (r"(?<![\w.])(\d+\.\d+(e[-+]?\d+)?|\d+e[-+]?\d+)", r"\g<0>f"),
        (r"(?m)^const float (\w+\[\d+\]) =", r"__CONSTANT__ float \1 ="),
        (rf"(?m)^const {_TYPE} (\w+) = (.*);", r"#define \1 (\2)"),
        (rf"(?m)^({_TYPE} \w+\(.*\)) \{{", r"\n__DEVICE__ \1\n{"),
    ):
        text = re.sub(pattern, replacement, text)
    text = re.sub(r"\b\w+(?=\()", lambda name: calls.get(name[0], name[0]), text)
    return re.sub(r"\bvec(?=[234]\b)", "float", text)


def _switched(text: str) -> str:
    """Return only the lines that the switches choose, so that the file reads as it runs."""
    defined, chosen, kept = set(), [], []
    for line in text.splitlines():
        match line.split():
            case ["#define", name]:
                defined.add(name)
            case ["#ifdef", name]:
                chosen.append(name in defined)
            case ["#endif"]:
                chosen.pop()
            case _ if all(chosen):
                kept.append(line)
    return "\n".join(kept)
