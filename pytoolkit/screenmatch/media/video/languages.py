"""A track's language, in the spelling that a container keeps."""

import io
from functools import cache

import av
from av.container import OutputContainer

from screenmatch.errors import warn

__all__ = ["respell_languages"]

# ISO 639-2's two codes for one language.
_ALIKE = (
    *("alb,sqi", "arm,hye", "baq,eus", "bur,mya", "chi,zho", "cze,ces", "dut,nld", "fre,fra"),
    *("geo,kat", "ger,deu", "gre,ell", "ice,isl", "mac,mkd", "mao,mri", "may,msa", "per,fas"),
    *("rum,ron", "slo,slk", "tib,bod", "wel,cym"),
)
# FFmpeg's names for some of QuickTime's language numbers.
_QUICKTIME = {"swe": "sve", "gle": "iri", "hrv": "hr ", "srp": "sr ", "fao": "fo ", "pan": "pa "}
_STANDARD = {name: code for code, name in _QUICKTIME.items()}
_SPELLINGS = {code: each.split(",") for each in _ALIKE for code in each.split(",")}


def respell_languages(output: OutputContainer, muxer: str) -> None:
    """Give each track's language a code that the muxer will write, or say that it is lost."""
    for stream in output.streams:
        given = stream.metadata.get("language", "und")
        if given == "und":
            continue
        code = _STANDARD.get(given, given)
        codes = (code, *_SPELLINGS.get(code, ()), _QUICKTIME.get(code, code.lower()))
        if kept := next((each for each in codes if _keeps(muxer, each)), None):
            stream.metadata["language"] = kept
        elif stream.type != "video":
            warn(f"the {stream.type} language {given!r} cannot be carried over.")


@cache
def _keeps(muxer: str, code: str) -> bool:
    """Ask the muxer, since its table differs from one FFmpeg to the next."""
    if muxer not in ("mov", "mp4"):
        return muxer == "matroska"
    file = io.BytesIO()
    with av.open(file, "w", muxer, options={"movflags": "empty_moov"}) as trial:
        trial.add_stream("aac", 48000).metadata["language"] = code
        trial.start_encoding()
    file.seek(0)
    with av.open(file, "r") as written:
        return written.streams[0].metadata.get("language") == code
