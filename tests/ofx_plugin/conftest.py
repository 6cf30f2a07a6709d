"""SCREENMATCH_TEST_HOST (a command) and SCREENMATCH_TEST_PLUGIN (a binary) test another build."""

import hashlib
import os
import shlex
from contextlib import ExitStack, closing

import pytest
from filelock import FileLock

from ofx_plugin.ofx_host import PLUGIN_SOURCES, SOURCES, Host, compile_host


@pytest.fixture(scope="session")
def host_command(request, tmp_path_factory):
    if command := os.environ.get("SCREENMATCH_TEST_HOST"):
        return shlex.split(command)
    sources = [*sorted(SOURCES.glob("*pp")), PLUGIN_SOURCES / "host" / "openfx.hpp"]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    cache = getattr(request.config, "cache", None)
    program = (cache.mkdir("host") if cache else tmp_path_factory.mktemp("host")) / digest[:16]
    with FileLock(program.with_suffix(".lock")):
        if not program.exists():
            compile_host(program.with_suffix(".partial"))
            program.with_suffix(".partial").rename(program)
    return [program]


@pytest.fixture
def start_host(host_command, tmp_path):
    with ExitStack() as stack:
        yield lambda *quirks, **options: stack.enter_context(
            closing(Host(host_command, tmp_path, quirks, **options))
        )


@pytest.fixture
def host(start_host):
    return start_host()


@pytest.fixture(scope="module")
def shared_host(host_command, tmp_path_factory):
    """One process for all the examples of a property test."""
    with closing(Host(host_command, tmp_path_factory.mktemp("shared"))) as host:
        yield host
