"""The manual's examples run, its links lead somewhere, and its tables agree with the code."""

import os
import re
import subprocess
import sys
from pathlib import Path

import click
import numpy as np
import pytest
from PIL import Image

import screenmatch
from pictures import photograph
from screenmatch.cli._main import program

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def script_of(page):
    """Return a page's `python` and `sh` blocks as one program. Other blocks are only shown."""
    steps = []
    for indent, language, body in BLOCK.findall(text_of(page)):
        code = re.sub(f"(?m)^{indent}", "", body)
        if language == "python":
            steps.append(code)
        elif language == "sh":
            steps.append(f"__import__('subprocess').run(['bash', '-ec', {code!r}], check=True)\n")
    return "".join(steps)


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", BLOCK.sub("", text_of(page)))
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", [*filter(script_of, PAGES)], ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    Image.fromarray(photograph("coffee", np.uint8)[::2, ::2]).save(tmp_path / "photo.png")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    result = subprocess.run(
        [sys.executable, "-c", script_of(page)],
        cwd=tmp_path,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", BLOCK.sub("", text_of(page))):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors_of(target), link


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in text_of(PAGES[0])] == []


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", text))


def test_a_flag_is_not_found_inside_another_word():
    assert flags_in("`--no-protect`, --to=tv, a-n and `-y`") == {"--no-protect", "--to", "-y"}


def test_every_command_and_option_is_described():
    described = flags_in("".join(map(text_of, PAGES)))
    context = click.Context(program)

    def flags(command):
        for parameter in command.params:
            if isinstance(parameter, click.Option) and not parameter.hidden:
                # Each short form, and one long form: the rest are its other spellings.
                names = [*parameter.opts, *parameter.secondary_opts]
                yield [each for each in names if each.startswith("--")]
                yield from ([each] for each in names if not each.startswith("--"))
        if isinstance(command, click.Group):
            for name in command.list_commands(context):
                yield from flags(command.get_command(context, name))

    for name in program.list_commands(context):
        assert re.search(rf"`{name}[ `]", text_of("docs/commands.md")), name
    assert [names for names in flags(program) if described.isdisjoint(names)] == []


def test_the_reference_pages_agree_with_the_package():
    commands, api = text_of("docs/commands.md"), text_of("docs/api.md")
    for screen in screenmatch.SCREENS.values():
        assert f"| `{screen.name}` | {screen.angle}° |" in commands
    assert [name for name in screenmatch.DISPLAYS if f"`{name}`" not in commands] == []
    assert [name for name in screenmatch.__all__ if not re.search(rf"\b{name}\b", api)] == []
    assert f"\nversion: {screenmatch.__version__}\n" in text_of("CITATION.cff")
