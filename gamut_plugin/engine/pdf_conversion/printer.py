"""The printer as one PDF's conversion sees it: it turns lists of colours, and pictures, into its own values."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from pikepdf import Array, Name

from ...colour.icc import CHANNELS, Profile
from ...colour.spaces import Floats
from ...gamut.targets import find_profile
from ...inks.limit import hold_total
from ...mappers import auto
from ...options.declared import defaults_for
from ...pdf.colour_spaces import CMYK, GREY, PROCESS_INKS, RGB, ColourSpace
from ...pdf.flattening.ink_spaces import InkSpaces
from ...pdf.flattening.recolouring import Colours
from ...pdf.flattening.source_colours import SourceColours
from ...pdf.opening import PdfFile
from ...pdf.standards import profile_stream
from ...picture.geometry import Pair
from ...picture.notes import Routine
from ...picture.picture import Picture
from ...picture.samples import Samples, most_levels
from ...picture.windows import Computed, Pixels, Window
from ..flat_colours import convert_colours
from ..pipeline import Print
from ..plan import Plan
from ..tone import changes_tones

_LEAST_SIDE = 8
"""In pixels. A narrower image is a rule or a gradient that was stretched, and is not resampled or sharpened."""
_GENERIC_PRESS = "coated"
_GUESSED_CMYK = "Its CMYK colours name no profile, and were taken to be for coated paper. --from names the real one."
_OTHER_PRESS = "Its CMYK colours were made for {}, and were converted for this printer. Pure inks stay pure."
_NO_PLATES = "This printer has no plates for spot colours, so they print as their stated looks: {}."


class DocumentPrinter:
    """`notes` gathers what the user should know."""

    def __init__(self, file: PdfFile, plan: Plan) -> None:
        own, page_options = plan.output(), defaults_for("page")
        self.options, self.profile = plan.options, own
        self.has_plates = plan.model == "cmyk" and not plan.wants_rgb
        self.device = plan.target.driven(plan.options.ink_limit, None)
        self.ink_limit = self.device.tac_limit
        # All its pictures share one colour transform with its fills, and an RGB result has one space.
        self._plan = replace(
            plan.changed(**page_options, depth=8),
            source=None,
            is_series=True,
            rgb_space=own if plan.wants_rgb else None,
        )
        self._is_guessing_cmyk = not (own and self.has_plates)
        self._usual_cmyk = find_profile(_GENERIC_PRESS) if own is None or not self.has_plates else own
        self.sources = SourceColours(file, self._usual_cmyk, plan.source)
        self.inks = InkSpaces(file.pdf, self._look)
        self.space = {"grey": GREY, "rgb": RGB, "cmyk": CMYK}[plan.model]
        if own and not own.is_printer:
            definition = file.pdf.make_indirect(Array([Name.ICCBased, profile_stream(file.pdf, own)]))
            self.space = ColourSpace("ICCBased", plan.model, CHANNELS[plan.model], definition)
        self.grey_is_ink = False
        """Whether DeviceGray means the black plate, as it does in a file that was made for a press."""
        self.notes: dict[str, None] = {}

    def colours(self, space: ColourSpace, values: Floats, spare: int = 0) -> Colours:
        """They keep `spare` levels of 255 below the ink limit."""
        if self.has_plates and space.kind == "inks":
            self.inks.learn([space])
            return self.inks.space(space.inks), self._within_limit(space, values.clip(0, 1))
        if self.has_plates and space is GREY and self.grey_is_ink:
            return CMYK, (1 - values.clip(0, 1)) * [0, 0, 0, 1]
        self._note_spots(space)
        source, values = self.sources.with_profile(space, values)
        plan = self._plan_for(source)
        if not self.has_plates:
            return self.space, np.rint(255 * convert_colours(plan, values, source)) / 255
        # Rounding to 8 bits may add half a level to each ink.
        is_kept = (values.sum(1) <= self.ink_limit - spare / 255) & (source is self.profile)
        is_kept &= not changes_tones(self.options)  # They change the fills as they do the pictures beside them.
        if is_kept.all():
            return CMYK, values
        levels = np.rint(255 * convert_colours(plan, values, source)).astype(np.uint16)
        hold_total(levels.reshape(-1), most_levels(self.ink_limit, 255) - spare)
        return CMYK, np.where(is_kept[:, None], values, levels / 255) if source is self.profile else levels / 255

    def picture(self, pixels: Pixels, source: Profile, dpi: Pair) -> Pixels:
        """8-bit values for one of the page's images. `--dpi` only ever lowers its resolution."""
        plan, asked = self._plan_for(source), self.options
        if min(pixels.shape[:2]) > _LEAST_SIDE:
            plan = plan.changed(sharpen=asked.sharpen, dpi=asked.dpi if asked.dpi and asked.dpi < min(dpi) else None)
        return self._printed(plan, pixels, source, dpi)

    def patch(self, pixels: Pixels, source: Profile, dpi: Pair, *, has_texture: bool, has_text: bool) -> Pixels:
        """8-bit values for a rendering. Without texture, each colour in it prints exactly as a fill of it does."""
        plan = self._plan_for(source)
        if not has_text and plan.options.black_text == "auto":
            plan = plan.changed(black_text="off")
        if not has_texture and plan.options.method == "auto" and plan.custom is None:
            plan = replace(plan, custom=auto.prepare_without_texture)
        return self._printed(plan, pixels, source, dpi)

    def _printed(self, plan: Plan, pixels: Pixels, source: Profile, dpi: Pair) -> Pixels:
        print_ = Print(plan, Picture(pixels, source.model, source.data, dpi=dpi))
        printed = print_.render()
        self.notes |= dict.fromkeys(note for note in printed.notes if isinstance(note, Routine))
        for note in print_.notes:
            self.notes.pop(note, None)
        return printed.pixels

    def ink_picture(self, samples: Samples, space: ColourSpace) -> tuple[Pixels, ColourSpace]:
        """For 8-bit samples of named inks."""
        self.inks.learn([space])

        def held(window: Window) -> Samples:
            part = samples[window]
            return (255 * self._within_limit(space, part.reshape(-1, space.channels) / 255) + 1e-6).reshape(part.shape)

        may_pass = "All" in space.inks or sum(ink in PROCESS_INKS for ink in space.inks) > self.ink_limit
        return Computed(samples.shape, samples.dtype, held) if may_pass else samples, self.inks.space(space.inks)

    def _plan_for(self, source: Profile) -> Plan:
        if source.model == "cmyk" and source is self._usual_cmyk and self._is_guessing_cmyk:
            self.notes[_GUESSED_CMYK] = None
        elif source.model == "cmyk" and source is not self.profile and self.has_plates:
            self.notes[Routine(_OTHER_PRESS.format(source.description))] = None
        return self._held_plan if source is self.profile and self.has_plates else self._plan

    @cached_property
    def _held_plan(self) -> Plan:
        """A picture in the press's profile is held only to a limit that is asked for, but a PDF's CMYK always is."""
        return self._plan.changed(ink_limit=self.options.ink_limit or 100 * self.ink_limit)

    def _look(self, space: ColourSpace, values: Floats) -> Floats:
        source, looks = self.sources.with_profile(space, values)
        return looks if source.model == "cmyk" else convert_colours(self._plan.changed(pin=None), looks, source)

    def _note_spots(self, space: ColourSpace) -> None:
        for spot in space.spots:
            self.notes[_NO_PLATES.format(spot)] = None

    def _within_limit(self, space: ColourSpace, values: Floats) -> Floats:
        """Process inks that are named one by one, or all at once as registration marks are, count toward the limit."""
        coloured = np.array([4 if ink == "All" else ink in PROCESS_INKS[:3] for ink in space.inks], float)
        room = self.ink_limit - 2 / 255 - values @ np.array([ink == "Black" for ink in space.inks], float)
        used = values @ coloured
        scales = np.where(used > room + 2 / 255, room / np.maximum(used, 1e-9), 1)
        return values * np.where(coloured, scales[:, None], 1)
