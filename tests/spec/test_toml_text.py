import tomllib

import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

from screenmatch import ScreenmatchError, load_model
from screenmatch.research.appearance.parameter_file import load_parameters
from screenmatch.spec.toml_text import parse_toml

DEEP = {
    "a dotted key": "a" + ".a" * 20000 + " = 1",
    "a quoted, spaced key": '"a"' + ' . "a"' * 5000 + " = 1",
    "a header": "[a" + ".a" * 20000 + "]",
    "a list of tables": "[[a" + ".a" * 20000 + "]]",
    "lists": "a = " + "[\n" * 5000 + "]" * 5000,
    "inline tables": "a = " + "{a = " * 5000 + "1" + "}" * 5000,
    "keys in inline tables": "a = " + ("{a" + ".a" * 90 + " = ") * 90 + "1" + "}" * 90,
    "a header and a key": "[a" + ".a" * 150 + "]\nb" + ".b" * 150 + " = 1",
    "many deep keys": "".join(f"k{i}" + ".a" * 190 + " = 1\n" for i in range(2000)),
}


@pytest.mark.parametrize("load", [load_model, load_parameters])
@pytest.mark.parametrize("text", DEEP.values(), ids=DEEP)
def test_deep_nesting_is_refused_before_it_is_parsed(tmp_path, monkeypatch, load, text):
    monkeypatch.delattr(tomllib, "loads")
    (tmp_path / "deep.toml").write_text(f"format = 1\n{text}\n")
    with pytest.raises(ScreenmatchError, match=r"deep\.toml: .* too deeply at line \d+\."):
        load(tmp_path / "deep.toml")


def test_excess_size_is_refused():
    with pytest.raises(ScreenmatchError, match="limit of 1,048,576 bytes"):
        parse_toml("#" * 2**21, "")
    with pytest.raises(ScreenmatchError, match="over 1000 characters"):
        parse_toml("a = 0x" + "f" * 20000, "")


def test_marks_in_text_and_long_lists_are_no_nesting():
    marks = ".[{" * 300
    text = f"a = \"\\\"{marks}\"\nb = '{marks}'\nc = '''\n{marks}'''\n# {marks}\nd = {[0.5] * 999}"
    assert parse_toml(text, "") == tomllib.loads(text)


_TEXT = st.text("ab.[]{}\"'\\#=\n ", max_size=8)
_VALUES = st.recursive(
    _TEXT | st.floats(allow_nan=False) | st.integers(),
    lambda inner: st.lists(inner) | st.dictionaries(_TEXT, inner),
)


@given(st.dictionaries(_TEXT, _VALUES), st.booleans())
def test_any_ordinary_table_reads(table, multiline):
    assert parse_toml(tomli_w.dumps(table, multiline_strings=multiline), "") == table
