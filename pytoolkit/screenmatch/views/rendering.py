"""From the OpenColorIO options and a picture's tags to the view that renders it."""

from dataclasses import dataclass
from pathlib import Path

import PyOpenColorIO as ocio

from screenmatch.errors import ScreenmatchError, warn
from screenmatch.media.picture import TaggedPicture
from screenmatch.spec.displays import WHITE_LUMINANCE, Display
from screenmatch.views import TransformOptions
from screenmatch.views.config_luts import check_config_lut
from screenmatch.views.configs import (
    find_looks,
    find_name,
    find_space,
    locate,
    open_config,
    tagged_space,
)
from screenmatch.views.operations import refusing
from screenmatch.views.views import choose_display, identify, views_of

__all__ = ["Rendering", "View"]

_BRIGHTEST = 60000.0  # an input beyond the end of every tone curve
_PQ_PEAK = 10000.0  # cd/m²


@dataclass(frozen=True)
class View:
    """A view for one input, free of its config."""

    transform: ocio.GroupTransform
    display: Display
    peak: float | None  # of a PQ view's tone curve, in cd/m²
    names: dict[str, str]  # by option
    account: str  # a clause that says what is rendered, and why
    assumed: bool  # nothing but the config's catch-all rule named the input's space
    by_tags: bool  # other tags would have given another view


class Rendering:
    """A config, with the names that the user gave looked up in it."""

    def __init__(self, options: TransformOptions, display: Display | None) -> None:
        self._location = locate(options.get("ocio"))
        self._config = config = open_config(self._location)
        self._given = display
        space, view = options.get("ocio_input"), options.get("ocio_view")
        self._space = None if space is None else find_space(config, space)
        self._display = choose_display(config, options.get("ocio_display"), view, display)
        views = views_of(config, self._display)
        self._view = None if view is None else find_name(f"view of {self._display!r}:", view, views)
        look = options.get("ocio_look")
        self._look = None if look is None else find_looks(config, look)

    def view(self, source: Path, picture: TaggedPicture) -> View:
        """Return the view for the input whose first picture this is."""
        config, display = self._config, self._display
        space, why, assumed = self._input_space(source, picture)
        # A config can give video another default than the one that tone-maps a scene.
        view = self._view or config.getDefaultView(display, space) or config.getDefaultView(display)
        ours = self._our_display(view)
        with refusing(self._location, "Check the config with ociocheck."):
            processor = self._processor(ocio.DisplayViewTransform(space, display, view))
        for path in processor.getProcessorMetadata().getFiles():
            check_config_lut(Path(path))
        if config.getMajorVersion() == 1:
            # Its powers clamp only if they outlast optimisation, where a CTF file's always do.
            processor = processor.getOptimizedProcessor(ocio.OPTIMIZATION_LOSSLESS)
        if config.getColorSpace(space).isData():
            warn(f"{picture.label}: {space!r} is data, which OpenColorIO leaves as it is.")
        location = self._location
        names = {
            "ocio": location.name if isinstance(location, Path) else location,
            "ocio_input": space,
            "ocio_display": display,
            "ocio_view": view,
        }
        account = f"rendered from {space!r} ({why}) with the view {view!r} of {display!r}"
        if self._look is not None:
            names["ocio_look"] = self._look
            account += f" and the look {self._look!r}" if self._look else " and no look"
        transform = processor.createGroupTransform()
        peak = _peak(processor) if ours.transfer == "pq" else None
        return View(transform, ours, peak, names, account, assumed, by_tags=self._space is None)

    def _processor(self, transform: ocio.DisplayViewTransform) -> ocio.Processor:
        if self._look is None:
            return self._config.getProcessor(transform)
        pipeline = ocio.LegacyViewingPipeline()
        pipeline.setDisplayViewTransform(transform)
        pipeline.setLooksOverrideEnabled(True)
        pipeline.setLooksOverride(self._look)
        return pipeline.getProcessor(self._config)

    def _input_space(self, source: Path, picture: TaggedPicture) -> tuple[str, str, bool]:
        """Return the space, the reason for it, and whether it is a mere guess."""
        config = self._config
        if self._space:
            return self._space, "as given", False
        if picture.colour_space:
            if space := tagged_space(config, picture.colour_space):
                return space, "by its tags", False
            tag = picture.colour_space.removeprefix("screenmatch:")
            finding = f"is tagged {tag!r}, which the OpenColorIO config lacks"
        elif picture.nameless_colour:
            finding = picture.nameless_colour
        else:
            finding = "has no colour tags, and the OpenColorIO config has no rule for it"
        # A rule must see a frame's own name, not its sequence's pattern or folder.
        frame = (source if source.is_dir() else source.parent) / picture.label
        name = str((frame if frame.is_file() else source).absolute())
        space = config.getCanonicalName(config.getColorSpaceFromFilepath(name)[0])
        guessed = config.filepathOnlyMatchesDefaultRule(name)
        ruled = config.getColorSpace(space)
        # A rule may say which log a file is, but not that it is for a display after all.
        for_display = ruled and ruled.getReferenceSpaceType() == ocio.REFERENCE_SPACE_DISPLAY
        contradicted = picture.nameless_colour and (guessed or for_display)
        if picture.colour_space or contradicted or not ruled:
            raise ScreenmatchError(f"{picture.label}: {finding}. Name its space with --ocio-input.")
        why = "assumed by the config's default rule" if guessed else "by the config's file rules"
        return space, f"{why}; --ocio-input overrules that", guessed

    def _our_display(self, view: str) -> Display:
        found = identify(self._config, self._display, view)
        if self._given and found and found != self._given:
            warn(
                f"the view {view!r} of {self._display!r} renders for {found.name}, but --display "
                f"has its codes taken as {self._given.name}. To convert them, use --out-display."
            )
        if ours := self._given or found:
            return ours
        raise ScreenmatchError(
            f"cannot tell which display the view {view!r} of {self._display!r} renders for. "
            "Choose another view, or add --display with a name from `screenmatch displays`."
        )


def _peak(processor: ocio.Processor) -> float | None:
    """Return where a PQ view's tone curve ends, to two figures, if it has one."""
    codes = processor.getDefaultCPUProcessor().applyRGB([_BRIGHTEST] * 3)
    decoding = ocio.BuiltinTransform("CURVE - ST-2084_to_LINEAR")
    light = ocio.Config.CreateRaw().getProcessor(decoding).getDefaultCPUProcessor().applyRGB(codes)
    top = float(f"{WHITE_LUMINANCE * max(light):.2g}")
    return top if WHITE_LUMINANCE <= top < _PQ_PEAK else None
