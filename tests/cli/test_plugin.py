import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from screenmatch import _engine, plugin


def binary_in(folder):
    [binary] = (folder / plugin.BUNDLE).glob("Contents/*/ScreenMatch.ofx")
    return binary


def install_after(statement, folder):
    """Run the command in a process of its own, which `statement` has prepared."""
    program = f"{statement}; import sys; from screenmatch.cli import main; sys.exit(main())"
    command = [sys.executable, "-B", "-c", program, "plugin", "install", "--dir", folder]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.fixture(autouse=True)
def standard(monkeypatch, tmp_path):
    """Keeps every test out of the system's own folder."""
    monkeypatch.setattr(plugin, "standard_folder", lambda: tmp_path / "OFX" / "Plugins")
    monkeypatch.delenv("OFX_PLUGIN_PATH", raising=False)
    return plugin.standard_folder()


def test_path_prints_a_bundle(cli):
    bundle = Path(cli("plugin", "path").out.strip())
    assert bundle.name == "ScreenMatch.ofx.bundle"
    assert "org.screenmatch.ScreenMatch" in (bundle / "Contents" / "Info.plist").read_text()


def test_install_twice_and_uninstall_leave_nothing_behind(cli, standard):
    for _ in range(2):
        outcome = cli("plugin", "install")
        assert (outcome.status, outcome.out) == (0, f"{standard / plugin.BUNDLE}\n")
        assert "OFX_PLUGIN_PATH" not in outcome.err
    assert binary_in(standard).read_bytes() == binary_in(plugin.bundle_path().parent).read_bytes()
    assert cli("plugin", "uninstall").status == 0
    assert not list(standard.iterdir())
    assert "not installed" in cli("plugin", "uninstall").failure()


def test_another_folder_comes_with_advice_unless_hosts_search_it(cli, tmp_path, monkeypatch):
    folder = tmp_path / "mes plug-ins é" / "ofx"
    assert f"add {folder} to OFX_PLUGIN_PATH" in cli("plugin", "install", "--dir", folder).err
    monkeypatch.setenv("OFX_PLUGIN_PATH", os.pathsep.join(["elsewhere", str(folder.parent)]))
    assert "OFX_PLUGIN_PATH" not in cli("plugin", "install", "--dir", folder).err
    assert cli("plugin", "uninstall", "--dir", folder).status == 0


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no permission bits")
def test_other_users_can_read_what_a_secretive_administrator_installs(cli, standard):
    before = os.umask(0o077)
    try:
        cli("plugin", "install")
    finally:
        os.umask(before)
    paths = [standard.parent, *standard.parent.rglob("*")]
    assert binary_in(standard) in paths
    assert all(path.stat().st_mode & 0o004 for path in paths)


def test_another_build_is_replaced_only_when_asked_and_never_lost(cli, standard, monkeypatch):
    cli("plugin", "install")
    binary_in(standard).write_bytes(b"older")
    assert "--overwrite" in cli("plugin", "install").failure()
    rename = Path.rename

    def refuse_the_new(path, target):
        if path.name == "new":
            raise OSError(28, "No space left on device")
        return rename(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", refuse_the_new)
        assert "No space left" in cli("plugin", "install", "--overwrite").failure()
    assert binary_in(standard).read_bytes() == b"older"
    assert cli("plugin", "install", "--overwrite").status == 0
    assert binary_in(standard).read_bytes() != b"older"
    assert [path.name for path in standard.iterdir()] == [plugin.BUNDLE]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot limit a file's size")
def test_a_full_disk_gets_a_plain_message_and_leaves_nothing(tmp_path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (9999, 9999))"
    done = install_after(limit, tmp_path)
    assert done.returncode == 1
    assert done.stderr.endswith(
        f"{tmp_path}: cannot install the plugin there ({os.strerror(errno.EFBIG)}). "
        "Check the folder and its free space.\n"
    )
    assert not list(tmp_path.iterdir())


def test_a_rerun_removes_what_a_killed_one_left(cli, tmp_path):
    kill = "import os, pathlib; pathlib.Path.rename = lambda *_: os._exit(9)"
    assert install_after(kill, tmp_path / "killed").returncode == 9
    [left] = (tmp_path / "killed").iterdir()
    folder = tmp_path / "plugins"
    other = folder / "@screenmatch.mine.partial"
    other.mkdir(parents=True)
    for verb in ("install", "install", "uninstall"):  # the second has nothing to copy
        shutil.copytree(left, folder / left.name)
        assert cli("plugin", verb, "--dir", folder).status == 0
        assert set(folder.iterdir()) - {folder / plugin.BUNDLE} == {other}


def test_what_is_not_the_plugin_is_left_alone(cli, standard):
    (standard / plugin.BUNDLE).mkdir(parents=True)
    (standard / plugin.BUNDLE / "grade.drp").write_text("work")
    assert "not the plugin" in cli("plugin", "install", "--overwrite").failure()
    assert "not the plugin" in cli("plugin", "uninstall").failure()
    assert (standard / plugin.BUNDLE / "grade.drp").exists()


def test_the_packages_own_copy_is_safe(cli, tmp_path, monkeypatch):
    own = shutil.copytree(plugin.bundle_path(), tmp_path / plugin.BUNDLE)
    monkeypatch.setattr(_engine, "__file__", str(tmp_path / "_engine.so"))
    assert "own copy" in cli("plugin", "uninstall", "--dir", tmp_path).failure()
    assert "inside the bundle" in cli("plugin", "install", "--dir", own).failure()
    shutil.rmtree(own)
    assert "has no plugin" in cli("plugin", "path").failure()


def test_without_the_rights_both_ways_out_are_given(cli, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "mkdir", refuse)
    line = cli("plugin", "install").failure()
    assert "administrator" in line or "-m screenmatch plugin install`" in line
    assert "--dir" in line
    assert "OFX_PLUGIN_PATH" in line
    line = cli("plugin", "install", "--dir", "my plugins", "--overwrite").failure()
    assert "administrator" in line or "install --dir 'my plugins' --overwrite`" in line
