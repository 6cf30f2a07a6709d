"""`screenmatch model IN OUT` rewrites a file, and loses nothing."""

import tomllib

from pictures import STARTING_MODEL
from screenmatch import load_model

TYPED = (
    "Salle de référence\n# Tuned by eye\n"
    + STARTING_MODEL.read_text(encoding="utf-8").replace("scale = 0.39", "Scale = 0,39  # measured")
    + '[seen]\nby = "Room #2"\n'
)


def test_constants_notes_comments_and_a_title_are_kept(cli, tmp_path):
    typed, clean = tmp_path / "typed.toml", tmp_path / "clean.toml"
    typed.write_text(TYPED, encoding="utf-16", newline="\r\n")
    before = typed.read_bytes()
    assert cli("model", typed, clean).status == 0
    assert typed.read_bytes() == before
    assert load_model(clean) == load_model(STARTING_MODEL)
    text = clean.read_bytes().decode()
    assert tomllib.loads(text)["seen"] == {"by": "Room #2"}
    assert text.startswith("# Salle de référence\n# Tuned by eye\n# Scale = 0,39  # measured\n")

    assert cli("model", clean, clean, "-y").status == 0
    assert clean.read_bytes().decode() == text


def test_a_file_is_replaced_only_when_asked_and_only_by_a_good_model(cli, tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text("format = 1\n")
    assert "--overwrite" in cli("model", "paper", path).failure()
    assert "'name' is missing" in cli("model", path, path, "-y").failure()
    assert path.read_text() == "format = 1\n"
    assert cli("model", "paper", path, "-y").status == 0
    assert load_model(path) == load_model("paper")
