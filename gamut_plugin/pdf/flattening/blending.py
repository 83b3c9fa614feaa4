"""Renders marks with their transparency, as RGB for the mapper and as plates for the inks that keep their values.

With ordinary alpha, a page is a weighted sum of its objects. So it is split into two pictures that add up to it: the
RGB objects with every ink as white, and the plates with every RGB object as bare paper. Where only one kind paints, the
other picture is blank, so inks keep their exact values, and no seam can appear where the two kinds meet.
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

import imagecodecs
import numpy as np
from pikepdf import Array, Dictionary, Name, Stream

from ...colour import lcms
from ...colour.icc import Profile
from ...colour.rgb_spaces import named_profile
from ...colour.spaces import Floats
from ...errors import ProfileError
from ...picture.samples import Samples, at_depth
from ...picture.windows import Pixels
from ..colour_spaces import CMYK, GREY, RGB, ColourSpace
from ..marks import Group, Mark, State
from ..nested_marks import spaces_of, with_nested
from ..objects import entry, identity
from ..opening import PdfFile
from ..plates import PageView, Plates, plates_of, rgb_objects, screen_colours
from .image_samples import UnreadableImage, colours_of, with_samples
from .opacity import Opacity, is_gradient
from .recolouring import Colours, Recolourer
from .source_colours import SourceColours

_ADDITIVE = "Normal", "Multiply", "Darken"
"""The blend modes under which white, and bare paper, stay out of the result."""


@dataclass(frozen=True)
class Blended:
    """It has one of the two pictures, or both."""

    rgb: Pixels | None
    space: ColourSpace
    """Of `rgb`."""
    plates: Plates | None
    cmyk_space: ColourSpace = CMYK
    """Of the process plates."""


@dataclass(frozen=True)
class Blender:
    file: PdfFile
    sources: SourceColours
    opacity: Opacity
    has_plates: bool
    grey_is_ink: bool

    def is_ink(self, space: ColourSpace) -> bool:
        return self.has_plates and (space.is_ink or (space is GREY and self.grey_is_ink))

    @contextmanager
    def rendered(self, marks: Sequence[Mark], view: PageView) -> Iterator[Blended]:
        spaces = {space for mark, _ in with_nested(self.file, marks) for space in spaces_of(mark)}
        spaces |= {RGB for mark in marks if mark.kind == "image" and mark.space is None}
        inks, modes = set(filter(self.is_ink, spaces)), {mode for mark in marks for mode in _modes(mark)}
        if not modes <= set(_ADDITIVE):
            marks = _isolated(marks)
        cmyk = min((space for space in inks if space.kind == "cmyk"), key=lambda space: space.family, default=CMYK)
        with ExitStack() as stack:
            if inks and inks == spaces:
                yield Blended(None, RGB, stack.enter_context(self._plates(marks, view)), cmyk)
                return
            # Other modes mix the two kinds beyond parting, so the process inks are then blended as RGB.
            kept = inks if modes <= set(_ADDITIVE) else {space for space in inks if space.spots}
            working = _InWorkingSpace(self, self._working_profile(marks, spaces - kept), kept)
            stack.callback(working.free)
            working.prepare(marks)
            marks = [each for mark in marks for each in working.recoloured(mark)]
            rgb = (
                rgb_objects(self.file, marks, view, grey_is_ink=GREY in kept)
                if kept
                else screen_colours(self.file, marks, view)
            )
            plates = stack.enter_context(self._plates(marks, view)) if kept else None
            yield Blended(stack.enter_context(rgb), self.sources.space_of(working.profile), plates, cmyk)

    def _plates(self, marks: Sequence[Mark], view: PageView) -> Any:
        return plates_of(self.file, marks, view, grey_is_ink=self.grey_is_ink)

    def _working_profile(self, marks: Sequence[Mark], spaces: set[ColourSpace]) -> Profile:
        """pdfium would clip every colour to sRGB. It leaves DeviceRGB alone, so that stands for a wider space."""
        usual = self.sources.profile(RGB)
        found = {self.sources.profile(space) for space in spaces if space.kind == "rgb"} - {usual}
        if not all(map(self._can_recolour, marks)):
            return usual
        if len(found) == 1 and (only := next(iter(found))).is_invertible and not only.has_tables:
            return only
        # Blending gives other colours in another space, so sRGB objects keep theirs among CMYK ones.
        kinds = {space.kind for space in spaces}
        is_wide = found or "lab" in kinds or ("rgb" not in kinds and kinds != {"grey"})
        return named_profile("Rec2020") if is_wide else usual

    def _can_recolour(self, mark: Mark) -> bool:
        if mark.kind == "image":
            return mark.space is not None and not entry(mark.source, "/SMaskInData")
        if mark.kind == "shading":
            return is_gradient(mark.source, mark.space)
        plain = State(fill=mark.state.fill._replace(alpha=1.0), stroke=mark.state.stroke._replace(alpha=1.0))
        return self.opacity.opaque(replace(mark, state=plain._replace(text=mark.state.text), group=None)) is not None


class _InWorkingSpace(Recolourer):
    """Turns colours into DeviceRGB that stands for `profile`. Those of the spaces `kept` stay."""

    def __init__(self, blender: Blender, profile: Profile, kept: set[ColourSpace]) -> None:
        super().__init__(blender.file, blender.opacity)
        self._sources, self.profile, self._kept = blender.sources, profile, kept
        self._images: dict[object, tuple[Stream, ColourSpace | None]] = {}
        self._scratch: list[Stream] = []

    def free(self) -> None:
        """An open PDF keeps every stream that was made in it."""
        for stream in self._scratch:
            stream.write(b"")

    def colours(self, space: ColourSpace, values: Floats) -> Colours:
        if space in self._kept:
            return space, values
        source, values = self._sources.with_profile(space, values)
        return RGB, values if source is self.profile else lcms.convert(values, source, self.profile, bpc=True)

    def image(self, mark: Mark) -> list[Mark]:
        if (key := (identity(mark.source), mark.space)) not in self._images:
            self._images[key] = mark.source, mark.space
            with suppress(UnreadableImage, ProfileError):
                self._images[key] = self._converted(mark)
        source, space = self._images[key]
        return [replace(mark, source=source, space=space)]

    def _converted(self, mark: Mark) -> tuple[Stream, ColourSpace | None]:
        image, space = mark.source, mark.space
        if space is None or space.painted in self._kept or space.painted.kind == "inks" or "/SMaskInData" in image:
            return image, space
        painted, usual = space.painted, self._sources.profile(RGB)
        source = named_profile("ProPhoto") if painted.kind == "lab" else self._sources.profile(painted)
        if source is self.profile and painted.kind == "rgb":
            return image, RGB if space is painted else _indexed_in_rgb(space)
        if source is self._sources.profile(GREY) and self.profile is usual and GREY not in self._kept:
            return image, GREY if space is painted else space
        samples = _in_profile(colours_of(self.file, image, space)[0], source, self.profile)
        self._scratch.append(copy := with_samples(self.file, image, space, samples))
        return copy, RGB


def _in_profile(samples: Samples, source: Profile, target: Profile) -> Samples:
    flags = imagecodecs.CMS.FLAGS.BLACKPOINTCOMPENSATION
    model, samples = source.model.replace("grey", "gray"), samples[..., 0] if source.model == "grey" else samples
    try:
        converted = imagecodecs.cms_transform(
            np.ascontiguousarray(samples).reshape(1, -1, *samples.shape[2:]),
            source.with_every_intent,
            target.with_every_intent,
            colorspace=model,
            outcolorspace="rgb",
            planar=False,
            intent=lcms.RELATIVE,
            flags=flags,
        ).reshape(*samples.shape[:2], 3)
    except imagecodecs.CmsError as error:
        raise UnreadableImage from error
    return converted if converted.dtype == np.uint8 else at_depth(converted, 8)


def _indexed_in_rgb(space: ColourSpace) -> ColourSpace:
    return replace(space, definition=Array([Name.Indexed, RGB.definition, *list(space.definition)[2:]]), base=RGB)


def _modes(mark: Mark) -> Iterator[str]:
    yield mark.state.blend
    group = mark.group
    while group:
        yield group.state.blend
        group = group.parent


def _isolated(marks: Sequence[Mark]) -> list[Mark]:
    """A page is an isolated group, so a mark on bare paper is not blended with white (clause 11.4.7)."""
    page = Group(None, Dictionary(S=Name.Transparency, I=True), State())
    moved: dict[Group | None, Group] = {None: page}

    def within(group: Group | None) -> Group:
        if group and group not in moved:
            moved[group] = replace(group, parent=within(group.parent))
        return moved[group]

    return [replace(mark, group=within(mark.group)) for mark in marks]
