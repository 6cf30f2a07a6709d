"""CLF, CTF and CDL files: what OpenColorIO would skip in them, and what they refer to."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from screenmatch.errors import ScreenmatchError
from screenmatch.views.cube import with_points

__all__ = ["Markup"]

_OPERATIONS = re.compile(
    r"(Inverse)?LUT[13]D|Matrix|Range|Log|Exponent|Gamma|ASC_CDL|(Fixed)?Function|ACES|Reference"
    r"|ExposureContrast|Grading(Primary|RGBCurve|HueCurve|Tone)",
    re.IGNORECASE,
)
_NODES = {"slope": "SOPNode", "offset": "SOPNode", "power": "SOPNode", "saturation": "SatNode"}
_CDLS = ("ColorCorrection", "ASC_CDL")


@dataclass
class Markup:
    """A file's text as OpenColorIO expects it. Its lines keep their numbers."""

    path: Path
    text: str
    corrections: list[str] = field(default_factory=list)  # by id, or else by place from 0
    references: list[str] = field(default_factory=list)
    _open: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        # It is UTF-8 now, whatever it says.
        text = re.sub(r"\A\s*<\?xml[^>]*\?>", lambda found: "\n" * found[0].count("\n"), self.text)
        # Editors' logs name a CDL's two nodes ASC_SOP and ASC_SAT, and some programs keep that.
        text = re.sub(r"(?i)(</?)(ASC_SOP|SOPNode)\b", r"\1SOPNode", text)
        text = re.sub(r"(?i)(</?)(ASC_SAT|SatNode)\b", r"\1SatNode", text)
        self.text = re.sub(r"(?<=>)[-+\deE,\s]+(?=<)", lambda found: _numbers(found[0]), text)
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._enter
        self._parser.EndElementHandler = lambda _: self._open.pop()
        try:
            self._parser.Parse(self.text, True)
        except expat.ExpatError as error:
            raise self._fault(expat.ErrorString(error.code)) from error

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        parent = self._open[-1] if self._open else ""
        node = _NODES.get(tag.lower())
        if node and parent != node and any(each in _CDLS for each in self._open):
            raise self._fault(f"<{tag}> belongs in <{node}>, and would be skipped")
        is_step = parent == "ProcessList" and "inBitDepth" in attributes
        if is_step and not _OPERATIONS.fullmatch(tag):
            raise self._fault(f"<{tag}> is no known operation, and would be skipped")
        if tag == "ColorCorrection":
            self.corrections.append(attributes.get("id") or str(len(self.corrections)))
        elif tag == "Reference" and "path" in attributes:
            self.references.append(attributes["path"])
        self._open.append(tag)

    def _fault(self, what: str) -> ScreenmatchError:
        return ScreenmatchError(
            f"{self.path}: line {self._parser.CurrentLineNumber}: {what}. "
            "Mend that, or export the file again."
        )


def _numbers(text: str) -> str:
    """CLF lets commas part numbers, but then they are not mixed with spaces."""
    parted = any(word.count(",") > 1 or word.endswith(",") for word in text.split())
    return text if parted else with_points(text)
