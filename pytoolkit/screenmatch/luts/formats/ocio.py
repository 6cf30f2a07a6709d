"""The OpenColorIO config of a set, and the look in the formats of OpenColorIO's baker."""

import PyOpenColorIO as ocio

from screenmatch.luts.choices import FORMATS, Form
from screenmatch.luts.look.levels import at_full_range
from screenmatch.luts.tables import Table

__all__ = ["baked_text", "config_text"]


def config_text(
    name: str, display: str, look: str, encode: str, decode: str, about: str, form: Form
) -> str:
    """Return a config that offers the files `look`, `encode` and `decode`, which lie beside it."""

    def file(source: str) -> ocio.Transform:
        return ocio.FileTransform(source, interpolation=ocio.INTERP_DEFAULT)

    if form.show:
        start = "show_lut_input"
        config = _config(start, "The graded picture, as the show LUT takes it.")
    else:
        start, config = display, _config(display)
        config.addColorSpace(
            ocio.ColorSpace(
                name=f"{name}_response",
                description="L, M and S responses, for the spatial stage. The way back applies the "
                "target screen's curve, so a round trip is not the identity.",
                fromReference=file(encode),
                toReference=file(decode),
            )
        )
    config.setDescription(about)
    config.setSearchPath(".")
    for stage, source in (("encode", encode), ("decode", decode)):
        config.addNamedTransform(
            ocio.NamedTransform(name=f"{name}_{stage}", forwardTransform=file(source))
        )
    table = ocio.FileTransform(look, interpolation=ocio.INTERP_TETRAHEDRAL)
    table = at_full_range(table) if form.legal else table
    config.addLook(ocio.Look(name=f"{name}_look", processSpace=start, transform=table))
    config.addDisplayView(display, "Original", start)
    config.addDisplayView(display, "Look", start, looks=f"{name}_look")
    return str(config.serialize())


def baked_text(look: Table, extension: str) -> str:
    """Return the look, node for node, in one of FORMATS."""
    config = _config("codes")
    config.addColorSpace(ocio.ColorSpace(name="look", fromReference=look.transform()))
    baker = ocio.Baker()
    baker.setConfig(config)
    baker.setFormat(FORMATS[extension])
    baker.setInputSpace("codes")
    baker.setTargetSpace("look")
    baker.setCubeSize(len(look.values))
    return str(baker.bake())


def _config(space: str, about: str = "The graded picture, as the display takes it.") -> ocio.Config:
    config = ocio.Config()
    config.setVersion(2, 0)  # the oldest that reads CLF 3, for the sake of older hosts
    config.addColorSpace(ocio.ColorSpace(name=space, description=about))
    config.setRole(ocio.ROLE_DEFAULT, space)
    return config
