import pytest


@pytest.fixture
def convert(cli, tmp_path):
    """Run `apply`, which must succeed, and return the output. Its notes are in `convert.err`."""

    def run(source, name, options=""):
        result = cli("apply", source, tmp_path / name, *options.split())
        assert result.status == 0, result.err
        run.err = result.err
        return tmp_path / name

    return run


@pytest.fixture
def refuse(cli, tmp_path):
    """Run `apply`, which must fail and leave no file, and return its one line."""

    def run(source, name, options=""):
        before = set(tmp_path.iterdir())
        line = cli("apply", source, tmp_path / name, *options.split()).failure()
        assert set(tmp_path.iterdir()) == before
        return line

    return run
