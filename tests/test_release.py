"""What must stop an archive from being published."""

import shutil
from pathlib import Path

import pytest

import contents
from screenmatch import _engine
from screenmatch.plugin import bundle_path


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(contents, "NEWEST_GLIBC", 999)  # this machine's build has its own
    return shutil.copytree(bundle_path(), tmp_path / "in" / contents.BUNDLE).parent


def check(folder):
    contents.check(Path(shutil.make_archive(folder.with_name("archive"), "zip", folder)))


def test_a_bundle_without_a_plugin_is_refused(folder):
    contents.binary_in(folder).unlink()
    with pytest.raises(contents.UnfitError, match="holds 0 plugins"):
        check(folder)


@pytest.mark.parametrize("system", ["Linux-x86-64", "Win64", "MacOS"])
def test_a_file_that_is_no_binary_is_refused(folder, system):
    plugin = contents.binary_in(folder)
    plugin.write_bytes(b"")
    plugin.parent.rename(plugin.parent.with_name(system))
    with pytest.raises(contents.UnfitError, match=r"is no \w+ binary"):
        check(folder)


def test_another_library_in_the_plugins_place_is_refused(folder):
    shutil.copy(_engine.__file__, contents.binary_in(folder))
    with pytest.raises(contents.UnfitError, match=r"exports|processors"):
        check(folder)


def test_a_plugin_that_needs_a_later_glibc_is_refused(folder, monkeypatch):
    if not contents.binary_in(folder).parent.name.startswith("Linux"):
        pytest.skip("needs a Linux build")
    check(folder)
    monkeypatch.setattr(contents, "NEWEST_GLIBC", 10)
    with pytest.raises(contents.UnfitError, match=r"later glibc are .*GLIBC_2\."):
        check(folder)
