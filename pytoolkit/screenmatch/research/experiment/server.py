"""The server of a study: on 127.0.0.1, for its own page and nobody else."""

import json
import re
import secrets
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib.resources import files
from pathlib import Path
from typing import Any

import filelock

from screenmatch.errors import ScreenmatchError
from screenmatch.files import atomic_output, check_output, read_text
from screenmatch.research.experiment.session import Session
from screenmatch.research.experiment.study import Study
from screenmatch.research.sheets import FORMAT
from screenmatch.serving import PageServer, Reply

__all__ = ["Server", "open_server"]

_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_STATE = re.compile(rf"format {FORMAT}\nport (\d{{1,5}})\ntoken (\w{{32}})\nsecret (\w{{32}})\n")


class Server(PageServer):
    """Call `serve_forever`, and open `url` in a browser."""

    command = "screenmatch experiment"
    policy = (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
        "img-src data:; form-action 'none'; frame-ancestors 'none'"
    )

    def __init__(self, port: int, token: str, session: Session) -> None:
        super().__init__(port, token)
        self.session = session
        # A request only ever picks from this table; no path of its own reaches the disk.
        self.assets = {
            asset.name: (f"{kind}; charset=utf-8", asset.read_bytes())
            for asset in (files(__package__) / "assets").iterdir()
            if (kind := _TYPES.get(asset.name.rpartition(".")[2]))
        }

    def get(self, name: str) -> Reply | None:
        return self.assets.get(name or "index.html")

    def call(self, name: str, request: dict[str, Any]) -> Reply | None:
        match name:
            case "progress":
                return "application/json", json.dumps(self.session.progress(request)).encode()
            case "next":
                return "application/json", json.dumps(self.session.next(request)).encode()
            case "pixels":
                return "application/octet-stream", self.session.pixels(request)
            case "answer":
                self.session.answer(request)
                return "application/json", b'{"saved": true}'
        return None


@contextmanager
def open_server(
    study: Study[Any], path: Path, *, port: int | None = None, report: Callable[[str], None]
) -> Iterator[Server]:
    """Yield a server that adds the study's answers to `path`.

    A hidden file beside it keeps the address and the order of trials, so that after a restart the
    page that is still open carries on.
    """
    if path.suffix.lower() != ".csv":
        raise ScreenmatchError(
            f"{path}: the first argument is the answers file, which must end in .csv."
        )
    check_output(path, overwrite=True)
    real = path.resolve()
    state_path = real.with_name(f".{real.name}.session")
    with ExitStack() as stack:
        try:
            stack.enter_context(filelock.FileLock(real.with_name(f".{real.name}.lock"), timeout=0))
        except filelock.Timeout:
            raise ScreenmatchError(
                f"{path}: another experiment is writing to it. Stop that one, or name a new file."
            ) from None
        last_port, token, secret = _read_state(state_path, resuming=path.exists())
        session = Session(study, path, secret, report)
        server = stack.enter_context(_bind(port, last_port, token, session))
        with atomic_output(state_path, overwrite=True) as partial:
            partial.chmod(0o600)
            text = f"format {FORMAT}\nport {server.port}\ntoken {token}\nsecret {secret}\n"
            partial.write_text(text, encoding="ascii")
        yield server


def _read_state(path: Path, *, resuming: bool) -> tuple[int, str, str]:
    # Without the file the study still resumes, at a new address and in a new order.
    with suppress(ScreenmatchError):
        if resuming and (match := _STATE.fullmatch(read_text(path, limit=256))):
            return int(match[1]), match[2], match[3]
    return 0, secrets.token_hex(16), secrets.token_hex(16)


def _bind(port: int | None, last_port: int, token: str, session: Session) -> Server:
    if port is None:
        with suppress(OSError, OverflowError):
            return Server(last_port, token, session)
    try:
        return Server(port or 0, token, session)
    except OSError as error:
        raise ScreenmatchError(
            f"cannot listen on port {port or 0} ({error.strerror}). Choose another --port."
        ) from error
