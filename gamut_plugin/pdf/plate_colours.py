"""Recolours marks so that up to three plates show as the red, green and blue of a rendering.

Each channel is one minus an ink. PDF blends inks as their complements (ISO 32000-1, clause 11.3.4), so transparency
and blend modes come out as they would on the plates. A mark that overprints a plate is left out of its rendering.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pikepdf import Array, Dictionary, Name, Stream

from . import limits
from .colour_spaces import CMYK, GREY, PROCESS_INKS, RGB, ColourSpace
from .fonts import Font
from .marks import Group, Mark, Paint, Placed, State
from .nested_marks import coloured_glyph_start, coloured_glyphs, glyph_marks, is_coloured_tiling, shading_space
from .objects import entry, identity, items, name, number
from .opening import PdfFile
from .redrawing import Redrawer
from .walker import marks_in

NOT_INK = "\0not ink"
"""Stands for a plate on which RGB and Lab objects are solid, and all others are bare. No PDF name holds a zero."""
RGB_OBJECTS = "\0rgb"
"""Stands for the RGB and Lab objects in their own colours, with all others white."""

_UNIT_SQUARE = ((b"re", (0.0, 0.0, 1.0, 1.0)),)
_RGB_PATTERN = ColourSpace("Pattern", "pattern", 3, Array([Name.Pattern, Name.DeviceRGB]), base=RGB)
_MASKS = "/SMask", "/Mask", "/SMaskInData"
_MOST_SEPARATED = 40_000_000
"""Pixels of images that are held in memory for one rendering."""
_TRUNCATION = 0.001
"""Added to a tint function's results, because pdfium truncates an image's colours to 8 bits."""


class PartlyOverprinted(Exception):
    """A mark paints some of the plates and spares others, so they cannot share a rendering."""


class PlateColours:
    """For one rendering, which `redrawer` writes."""

    def __init__(self, file: PdfFile, redrawer: Redrawer, plates: Sequence[str], *, grey_is_ink: bool) -> None:
        self._file, self._redrawer, self._plates, self._grey_is_ink = file, redrawer, plates, grey_is_ink
        self._channels = [*plates, *plates, *plates][:3]
        self._paints: dict[object, Paint | None] = {}
        self._groups: dict[Group, Group] = {}
        self._depth, self._pixels_left = 0, _MOST_SEPARATED
        self.has_ink = False
        """Whether any mark so far may have put ink on these plates."""

    def recoloured(self, marks: Iterable[Mark]) -> list[Mark]:
        if self._depth > limits.MOST_NESTING:
            raise limits.too_deep()
        self._depth += 1
        shown = [each for mark in marks if (each := self._mark(mark))]
        self._depth -= 1
        return shown

    def _mark(self, mark: Mark) -> Mark | None:
        state, group = self._blended(mark.state), self._group(mark.group)
        if mark.has_own_colours:
            return self._with_own_colours(replace(mark, state=state, group=group))
        fill = self._paint(state.fill, state.overprint_mode) if mark.fills else None
        stroke = self._paint(state.stroke, state.overprint_mode) if mark.strokes else None
        if not (fill or stroke):
            return None
        text = state.text
        if mark.kind == "text" and text.font and text.font.subtype == "Type3":
            text = text._replace(font=self._font(text.font, state.fill))
        state = state._replace(fill=fill or state.fill, stroke=stroke or state.stroke, text=text)
        return replace(mark, state=state, group=group, fills=bool(fill), strokes=bool(stroke))

    def _with_own_colours(self, mark: Mark) -> Mark | None:
        space, fill = mark.space or RGB, mark.state.fill
        if not self._reaches(space.painted, fill.overprints):
            return None
        if self._is_kept(space.painted):
            return replace(mark, state=mark.state._replace(fill=fill._replace(overprints=False)))
        is_flat = not any(self._components(space.painted))
        if mark.kind == "image" and is_flat and not (mark.space and any(key in mark.source for key in _MASKS)):
            # It need not be decoded.
            state = mark.state._replace(fill=Paint(RGB, self._rgb(space.painted, ()), None, fill.alpha))
            return Mark("path", state, mark.box, mark.group, path=_UNIT_SQUARE)
        if mark.kind == "image" and space.kind == "cmyk" and not is_flat:
            key = "plate image", mark.source.objgen
            if image := self._redrawer.once(key, mark.source, lambda: self._separated(mark)):
                return replace(mark, source=image[0], space=image[1])
        return replace(mark, space=self._space(space))

    def _separated(self, mark: Mark) -> tuple[Stream, ColourSpace] | None:
        """These plates of a plain CMYK image, as an image. pdfium is many times slower through a tint function."""
        image, (width, height), places = mark.source, mark.pixel_size, self._components(CMYK)
        if not (has_plain_samples(image, 8) and all(places) and width * height <= self._pixels_left):
            return None
        inks = np.frombuffer(image.get_stream_buffer(), np.uint8)
        if len(inks) < 4 * width * height:
            return None
        self._pixels_left, self.has_ink = self._pixels_left - width * height, True
        space = GREY if len(self._plates) == 1 else RGB
        lights = inks[: 4 * width * height].reshape(-1, 4).take([each[0] for each in places[: space.channels]], 1)
        keys = {"Subtype": Name.Image, "Width": width, "Height": height, "BitsPerComponent": 8}
        return self._redrawer.pdf.make_stream(np.invert(lights, lights).tobytes(), **keys), space

    def _paint(self, paint: Paint, overprint_mode: int) -> Paint | None:
        """None if it leaves these plates as they are."""
        if (key := (paint, overprint_mode)) not in self._paints:
            self._paints[key] = self._new_paint(paint, overprint_mode)
        return self._paints[key]

    def _new_paint(self, paint: Paint, overprint_mode: int) -> Paint | None:
        if paint.pattern and (shaded := shading_space(self._file, paint.pattern.definition)):
            is_shown = self._reaches(shaded.painted, paint.overprints)
            return self._patterned(paint, lambda own: self._shading_pattern(own, shaded)) if is_shown else None
        if paint.pattern and is_coloured_tiling(paint.pattern.definition):
            return self._patterned(paint, self._tiling_pattern)
        space, values = solid_colour(paint)
        if not self._reaches(space, paint.overprints, values if overprint_mode else None):
            return None
        if self._is_kept(space):
            return paint._replace(overprints=False)
        return Paint(_RGB_PATTERN if paint.pattern else RGB, self._rgb(space, values), paint.pattern, paint.alpha)

    def _reaches(self, space: ColourSpace, overprints: bool, values: Sequence[float] | None = None) -> bool:
        """Whether it paints these plates (clause 8.6.7). `values` are given where their zeros overprint."""
        if space.kind == "inks" and set(space.inks) == {"None"}:
            return False
        if not overprints or "All" in space.inks:
            return True
        painted = set(space.inks or PROCESS_INKS)
        if space.kind == "cmyk" and values is not None:
            painted = {ink for ink, value in zip(PROCESS_INKS, values, strict=True) if value > 0}
        if painted >= set(PROCESS_INKS):
            painted |= {NOT_INK, RGB_OBJECTS}
        if len(answers := {plate in painted for plate in self._plates}) > 1:
            raise PartlyOverprinted
        return answers.pop()

    def _components(self, space: ColourSpace) -> list[list[int]]:
        """For each channel, the components of the space that are its ink."""
        inks = {"cmyk": PROCESS_INKS, "grey": ("Black",) * self._grey_is_ink}.get(space.kind, space.inks)
        return [
            [place for place, ink in enumerate(inks) if plate not in (NOT_INK, RGB_OBJECTS) and ink in (plate, "All")]
            for plate in self._channels
        ]

    def _bare(self, space: ColourSpace) -> float:
        """The value of a channel for which the space has no component."""
        return float(self._is_ink(space) or NOT_INK not in self._plates)

    def _is_ink(self, space: ColourSpace) -> bool:
        return space.is_ink or (space.kind == "grey" and self._grey_is_ink)

    def _is_kept(self, space: ColourSpace) -> bool:
        return RGB_OBJECTS in self._plates and not self._is_ink(space)

    def _rgb(self, space: ColourSpace, values: Sequence[float]) -> tuple[float, ...]:
        lights = [min(max(value if space.kind == "grey" else 1 - value, 0.0), 1.0) for value in values]
        rgb = tuple(lights[places[0]] if places else self._bare(space) for places in self._components(space))
        self.has_ink |= min(rgb) < 1
        return rgb

    def _space(self, space: ColourSpace) -> ColourSpace:
        """One that takes the same samples, and shows them as `_rgb` does."""
        if self._is_kept(space.painted):
            return replace(space, definition=self._redrawer.adopt(space.definition))
        return self._redrawer.once(("plate space", space), space, lambda: self._new_space(space))

    def _new_space(self, space: ColourSpace) -> ColourSpace:
        if space.kind == "indexed" and space.base:
            base = self._space(space.base)
            table = [self._redrawer.adopt(each) for each in list(space.definition)[2:]]
            return replace(space, definition=Array([Name.Indexed, base.definition, *table]), base=base)
        count, steps = space.channels, []
        for channel, places in enumerate(self._components(space)):
            self.has_ink |= bool(places) or self._bare(space) < 1
            light = f"{_TRUNCATION} add" if space.kind == "grey" else f"{1 + _TRUNCATION} exch sub"
            steps.append(f"{count - 1 - places[0] + channel} index {light}" if places else f"{self._bare(space)}")
        program = f"{{ {' '.join(steps)} {count + 3} 3 roll {'pop ' * count}}}"
        tint = self._redrawer.pdf.make_stream(program.encode(), FunctionType=4, Domain=[0, 1] * count, Range=[0, 1] * 3)
        names = Array([Name(f"/Component{place}") for place in range(count)])
        return ColourSpace("DeviceN", "inks", count, Array([Name.DeviceN, names, Name.DeviceRGB, tint]))

    def _patterned(self, paint: Paint, remake: Callable[[Any], Any]) -> Paint:
        assert paint.pattern
        own = paint.pattern.definition
        made = self._redrawer.once(("plate pattern", identity(own)), own, lambda: remake(own))
        return paint._replace(pattern=Placed(made, paint.pattern.matrix), overprints=False)

    def _shading_pattern(self, pattern: Any, space: ColourSpace) -> Any:
        own = self._redrawer.adopt(pattern)
        shading = self._copy(own.Shading, own.Shading.read_bytes() if isinstance(own.Shading, Stream) else None)
        shading.ColorSpace = self._space(space).definition
        copy = self._copy(own)
        copy.Shading = shading
        return copy

    def _tiling_pattern(self, pattern: Stream) -> Stream:
        content, resources = self._redrawer.content(self.recoloured(marks_in(self._file, pattern)))
        copy = self._copy(pattern, content)
        copy.Resources = resources
        return copy

    def _font(self, font: Font, paint: Paint) -> Font:
        if not self._redrawer.once(("has colours", font), font, lambda: bool(coloured_glyphs(font))):
            return font
        return self._redrawer.once(("plate font", font, paint), font, lambda: self._coloured_font(font, paint))

    def _coloured_font(self, font: Font, paint: Paint) -> Font:
        """Each glyph becomes a form, as the glyphs of a font share one dictionary of resources."""
        copy, forms = self._copy(font.dictionary), Dictionary()
        copy.CharProcs = self._copy(font.dictionary.CharProcs)
        for place, (key, glyph) in enumerate(font.dictionary.CharProcs.items()):
            if start := coloured_glyph_start(glyph):
                marks = self.recoloured(glyph_marks(self._file, font, glyph, paint))
                forms[f"/PlateGlyph{place}"] = self._redrawer.form(marks, (-1e6, -1e6, 1e6, 1e6))
                copy.CharProcs[key] = self._redrawer.pdf.make_stream(b"%s /PlateGlyph%d Do" % (start, place))
        copy.Resources = self._copy(copy.get("/Resources"))
        copy.Resources.XObject = Dictionary({**self._copy(copy.Resources.get("/XObject")), **forms})
        return Font(copy)

    def _copy(self, thing: Any, data: bytes | None = None) -> Any:
        """Of a dictionary, or with `data` of a stream, one level deep."""
        pdf = self._redrawer.pdf
        copy = pdf.make_indirect(Dictionary()) if data is None else pdf.make_stream(data)
        for key, value in thing.items() if isinstance(thing, Dictionary | Stream) else ():
            if key not in ("/Length", "/Filter", "/DecodeParms") and value is not None:
                copy[key] = self._redrawer.adopt(value)
        return copy

    def _blended(self, state: State) -> State:
        """Whatever its blend mode, an RGB object that is blended still has a part in the colour."""
        return state._replace(blend="Multiply") if state.blend != "Normal" and NOT_INK in self._plates else state

    def _group(self, group: Group | None) -> Group | None:
        if group and group not in self._groups:
            self._groups[group] = Group(self._group(group.parent), group.attributes, self._blended(group.state))
        return group and self._groups[group]


def has_plain_samples(image: Stream, bits: int) -> bool:
    """Whether inflating it gives its colours, with that many bits each and nothing masked."""
    return (
        number(entry(image, "/BitsPerComponent")) == bits
        and not any(key in image for key in ("/Decode", *_MASKS))
        and all(name(each) == "FlateDecode" for each in items(entry(image, "/Filter")))
    )


def solid_colour(paint: Paint) -> tuple[ColourSpace, tuple[float, ...]]:
    """Its colour, looked up if its space is indexed."""
    space, values = paint.space, paint.values
    if space.kind == "pattern":
        space = space.base or RGB
    if space.kind == "indexed" and space.base:
        table, count = space.definition[3], space.base.channels
        start = count * max(int(values[0]), 0)
        entries = (table.read_bytes() if isinstance(table, Stream) else bytes(table))[start : start + count]
        return space.base, tuple(each / 255 for each in entries.ljust(count, b"\0"))
    return space, values
