"""Shot lists: settings for each shot, from TOML, an EDL or OTIO."""

from pathlib import Path

from screenmatch.delivery.request.shots import edl_list, otio_list, toml_list
from screenmatch.delivery.request.shots.entries import KEYS, MAX_SHOTS, ShotList, naming
from screenmatch.delivery.request.shots.master import Master
from screenmatch.delivery.request.shots.placing import Shot, place_shots
from screenmatch.errors import ScreenmatchError
from screenmatch.files import read_text

__all__ = ["KEYS", "Master", "Shot", "ShotList", "naming", "place_shots", "read_shots"]

_READERS = {".toml": toml_list, ".edl": edl_list, ".otio": otio_list}


def read_shots(path: Path) -> ShotList:
    """Read a list, and refuse all that is wrong with it whatever the master."""
    if (reader := _READERS.get(path.suffix.lower())) is None:
        raise ScreenmatchError(
            f"{path}: a shot list is a .toml, an .edl or an .otio file. Export it as one of those."
        )
    text = read_text(path, limit=reader.MAX_BYTES)
    with naming(path):
        shots: ShotList = reader.read(path, text)
        if not shots.entries:
            raise ScreenmatchError(f"holds no shots. {reader.CURE}")
        if len(shots.entries) > MAX_SHOTS:
            raise ScreenmatchError(f"holds more than the limit of {MAX_SHOTS:,} shots. Split it.")
    return shots
