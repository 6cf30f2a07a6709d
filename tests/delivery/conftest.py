import json
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def summary(cli):
    return lambda *arguments: json.loads(cli("apply", *arguments, "--json").out)


@pytest.fixture
def tree():
    """Return all that the working folder holds: the bytes of each file, and None for a folder."""
    return lambda: {p: p.read_bytes() if p.is_file() else None for p in Path().rglob("*")}
