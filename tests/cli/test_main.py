import pytest

import screenmatch
from screenmatch import DISPLAYS, SCREENS, load_model
from screenmatch.spec.working_spaces import WORKING_SPACES


def test_help_imports_nothing_slow(imported_by):
    imported = imported_by("--help")
    assert "click" in imported
    assert not imported & {"colour", "numba", "matplotlib", "scipy", "av", "dask", "PyOpenColorIO"}


def test_version(cli):
    assert cli("--version").out == f"screenmatch {screenmatch.__version__}\n"


@pytest.mark.parametrize(
    ("command", "names"), [("screens", [SCREENS]), ("displays", [DISPLAYS, WORKING_SPACES])]
)
def test_lists(cli, command, names):
    tables = [table.splitlines()[1:] for table in cli(command).out.split("\n\n")]
    assert [[line.split()[0] for line in table] for table in tables] == [*map(list, names)]


def test_screens_gives_the_angles_of_what_is_typed(cli):
    rows = [line.split() for line in cli("screens", '55" @ 2,7 m', "Phone").out.splitlines()[1:]]
    assert [row[:4] for row in rows] == [
        ["55in@2.7m", "14.46", "10.78", "14.46"],
        ["phone", "10.67", "7.95", "18.85"],
    ]


@pytest.mark.parametrize("name", ["acuity", "fitted", "Paper"])
def test_a_printed_model_reads_back(cli, tmp_path, name):
    (tmp_path / "copy.toml").write_text(cli("model", name).out, encoding="utf-8")
    assert load_model(tmp_path / "copy.toml") == load_model(name)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["aply"], "Did you mean 'apply'"),
        (["screens", "--all"], "screenmatch screens --help"),
        (["model", "papr"], "Did you mean 'paper'"),
        (["model", "two\nlines\x1b[2J.toml"], r"two\nlines\x1b[2J.toml"),
    ],
)
def test_a_failure_is_one_line(cli, arguments, cause):
    outcome = cli(*arguments)
    assert cause in outcome.failure()
    assert not outcome.out


@pytest.mark.parametrize(
    ("words", "offered"), [("screenmatch ap", "apply"), ("screenmatch apply --to ph", "phone")]
)
def test_shell_completion(cli, monkeypatch, capfd, words, offered):
    monkeypatch.setenv("_SCREENMATCH_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", words)
    monkeypatch.setenv("COMP_CWORD", str(words.count(" ")))
    with pytest.raises(SystemExit):
        cli()
    assert capfd.readouterr().out == f"plain,{offered}\n"
