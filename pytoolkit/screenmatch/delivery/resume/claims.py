"""Which jobs are at work on an output now, on this machine or on others that share its storage.

Each holds a lock on a file of its own. The system frees the lock however the job ends, so a file
that can be locked belongs to nobody. `filelock` will not do, since it makes the file that it tests.
"""

import random
import secrets
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from screenmatch.errors import ScreenmatchError

__all__ = ["Claims"]

_TURN = "turn"
_PATIENCE = 600  # seconds; a turn can take a look at every frame of a feature


class Claims:
    """The claims in one hidden folder, which is there only while some are."""

    NAME = "jobs"  # the end of that folder's name

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._own: set[str] = set()

    @contextmanager
    def hold(self, label: str) -> Iterator[None]:
        """Let other jobs see `label`, which has no dot in it."""
        path = self.folder / f"{label}.{secrets.token_hex(8)}.lock"
        self._own.add(path.name)
        try:
            with self._create(path):
                yield
        finally:
            self._own.discard(path.name)
            with suppress(OSError):
                path.unlink(missing_ok=True)
                self.folder.rmdir()

    def others(self) -> list[str]:
        """Return the labels of other jobs' claims."""
        return [label for label in self._labels() if label != _TURN]

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Wait until no other job is taking its turn."""
        deadline, pause = time.monotonic() + _PATIENCE, 0.01
        while time.monotonic() < deadline:
            with self.hold(_TURN):
                if _TURN not in self._labels():
                    yield
                    return
            time.sleep(random.uniform(0, pause))  # two that saw each other must not meet again
            pause = min(2 * pause, 1)
        raise ScreenmatchError(f"{self.folder}: another job is stuck. End it, and rerun this one.")

    def _create(self, path: Path) -> ExitStack:
        while True:
            self.folder.parent.stat()
            # Another job may clear away the folder, or the file before it is locked.
            with suppress(FileNotFoundError), ExitStack() as attempt:
                with suppress(FileExistsError):
                    self.folder.mkdir()
                _lock(attempt.enter_context(path.open("wb")))
                path.stat()
                return attempt.pop_all()

    def _labels(self) -> list[str]:
        try:
            paths = [path for path in self.folder.iterdir() if path.name not in self._own]
        except FileNotFoundError:
            return []
        return [p.name.partition(".")[0] for p in paths if p.suffix == ".lock" and not _clear(p)]


if sys.platform == "win32":

    def _lock(file: IO[bytes]) -> None:
        """Windows removes no file that is open, which is lock enough."""

    def _clear(path: Path) -> bool:
        """Remove a claim that nobody holds, and say whether it was one."""
        try:
            path.unlink(missing_ok=True)
        except PermissionError:
            return False
        return True

else:
    import fcntl

    def _lock(file: IO[bytes]) -> None:
        with suppress(OSError):  # storage without locks, where jobs do not see each other
            fcntl.flock(file, fcntl.LOCK_EX)

    def _clear(path: Path) -> bool:
        """Remove a claim that nobody holds, and say whether it was one."""
        try:
            with path.open("rb") as file:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
                path.unlink()
        except OSError as error:
            return not isinstance(error, BlockingIOError)
        return True
