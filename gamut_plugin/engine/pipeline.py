"""The one path from a picture to its print, which every front end takes.

read -> page -> tone -> mapper -> inks -> write
                                      \\-> forward table -> proof, check
"""

from dataclasses import replace
from functools import cache, cached_property, partial
from pathlib import Path

import numpy as np

from .. import inks, page
from ..colour.icc import CHANNELS
from ..colour.rgb_spaces import gamma_twin
from ..colour.spaces import SPACES, WHITE
from ..colour.tables import Colours
from ..errors import ProfileError
from ..imposition.composing import piece_of
from ..imposition.layouts import check_fits
from ..inks import grey
from ..inks.coverage import INK_SLACK, most_ink
from ..mappers import DeviceValues, Ends, Job, converted, find_mapper
from ..options.methods.pointwise import ORDINARY
from ..options.record import Record
from ..picture.notes import Routine
from ..picture.picture import Picture
from ..picture.samples import at_depth
from ..picture.windows import Computed, Pixels, Window, all_of
from ..runtime.background import meanwhile
from .artwork import artwork_of
from .mapped_layers import as_exported
from .plan import Plan
from .rgb_look import like_the_picture
from .source import source_profile
from .tone import changes_tones, toned
from .transparency import notes_on_kept_alpha, on_paper_if_due, without_opaque_alpha

_NOT_LINEAR = "Linear light would show bands in 8 bits, so the result has sRGB's tone curve with the same primaries."
_UNCHANGED = "It is already in the target's profile, so its values are unchanged."
_MAPPED_BEFORE = "This picture has been mapped before. Mapping the original gives a better print."


class Print:
    """One picture under a plan. Making it is quick, and raises what can be known without the long work.

    `path` names the picture in errors. One that `is_mapped` already is only converted.
    """

    def __init__(self, plan: Plan, picture: Picture, path: Path | None = None, *, is_mapped: bool = False) -> None:
        if picture.mapped_layer:
            plan, picture, is_mapped = as_exported(plan, picture)
        self.plan, self.picture, self.is_mapped = plan, picture, is_mapped
        try:
            self.source = source_profile(picture, plan.source)
            if reason := plan.target.refusal(picture.model):
                raise ProfileError(reason)
        except ProfileError as error:
            raise ProfileError(f"{path}: {error}" if path else str(error)) from error
        options, described = plan.options, replace(picture, profile=self.source.data)
        self.page = page.lay_out(without_opaque_alpha(described) if options.format else described, options)
        if not self.is_own:  # Before the mapping, so that a soft shadow is as neutral as it is on the screen.
            self.page = on_paper_if_due(self.page, options.alpha, options.format, plan.model)
        check_fits(piece_of(self.page, ("",)), plan.options)
        self.depth = plan.options.depth or (8 if picture.pixels.dtype == np.uint8 else 16)
        self.output = plan.output(self.source)
        notes = (*self.page.notes, *notes_on_kept_alpha(self.page, options.alpha, options.format, plan.model))
        is_own_space = self.output is self.source and plan.wants_rgb and plan.target.profile
        if is_own_space and self.depth == 8 and picture.pixels.dtype != np.uint8 and (twin := gamma_twin(self.source)):
            self.output, notes = twin, (*notes, _NOT_LINEAR)
        is_printer = plan.target.profile and plan.target.profile.is_printer
        self.notes = (*notes, *[_UNCHANGED if is_printer else Routine(_UNCHANGED)] * self.passes_through)
        """On this picture. The plan has those that are the same for all, and the result any that need the long work."""
        if picture.record and not self.is_own:
            self.notes += (_MAPPED_BEFORE,)

    @property
    def is_own(self) -> bool:
        """Whether the picture's values are the target's own already, so that no mapper is needed."""
        printer = self.plan.target.profile
        if printer is None or self.plan.wants_rgb or self.picture.model != printer.model:
            return False
        return self.source.digest == printer.digest

    @property
    def passes_through(self) -> bool:
        """Whether it is the target's own, and no stage is asked to change it."""
        options = self.plan.options
        return self.is_own and not (changes_tones(options) or inks.changes_own(options, self.picture.model))

    def toned(self, pixels: Pixels) -> Pixels:
        """The page's pixels, or some of them, after the tone stage. A mapped picture has been through it."""
        return pixels if self.is_mapped else toned(pixels, self.source, self.plan.target, self.plan.options)

    @property
    def is_finished(self) -> bool:
        """Whether the picture is a print file for this target already, of either kind."""
        printer, record = self.plan.target.profile, self.picture.record
        if printer is None:
            return False
        is_for_it = record is not None and record.target_digest == printer.digest
        if self.source.digest == printer.digest:
            return printer.is_printer or is_for_it
        return record is not None and is_for_it and record.result == "rgb"

    def record(self, job: str | None = None, *, is_proof: bool = False) -> Record:
        target, sheet = self.plan.target, page.for_the_record(self.page.geometry)
        return Record.of(self.plan.options, target.name, target.digest, job=job, is_proof=is_proof, page=sheet)

    def render(self) -> Picture:
        """Does the work that needs the whole picture. The result's pixels are worked out as they are asked for.

        A file, a proof and an editor's view are all windows of it, so they cannot disagree.
        """
        laid, model = self.page, self.plan.model
        ink_notes: tuple[str, ...] = ()
        if self.passes_through:
            pixels = _at_depth(laid.pixels, self.depth)
        else:
            shape = *laid.pixels.shape[:2], CHANNELS[model]
            separation, ink_notes = self._separation()
            pixels = Computed(shape, np.dtype(f"uint{self.depth}"), separation)
        ink_limit, excess_notes = self._ink_limit(pixels)
        printed = replace(
            laid,
            pixels=pixels,
            model=model,
            profile=self.output.data if self.output else None,
            alpha=None if laid.alpha is None else _at_depth(laid.alpha, self.depth),
            record=self.record(),
            notes=(*self.notes, *excess_notes, *ink_notes),
            ink_limit=ink_limit,
        )
        return page.with_bare_border(printed)

    @cached_property
    def job(self) -> Job:
        """What the mapper is given."""
        target, options, laid = self.plan.target.mapped_as, self.plan.options, self.page
        space, is_hull = SPACES[str(options.settings.get("space", "lab"))], options.settings.get("boundary") == "hull"
        gamut = cache(partial(target.gamut, space, options.ink_limit, hull=is_hull))
        source, decoder = self.source, cache(partial(target.decoder, self.source, space))
        pixels = self.toned(page.bare_where_clear(laid).pixels)

        # It must not refer to `self`, or a batch's pictures would pile up until the cycle was collected.
        def original(window: Window) -> Colours:
            colours = decoder()(pixels[window])
            if target.model == "grey":
                colours[..., 1:] = 0
            if laid.alpha is not None:
                colours[laid.alpha[window] == 0] = WHITE
            return colours

        height, width, _ = laid.pixels.shape
        rgb_space = self.output if self.plan.wants_rgb else None
        return Job(
            original=original,
            shape=(height, width),
            find_gamut=gamut,
            source_gamut=lambda: target.source_gamut(source, gamut()),
            strength=options.strength / 100,
            settings=options.settings,
            ends=Ends(pixels, source, target, options.ink_limit, rgb_space),
            content=laid.content or all_of(laid.pixels),
            is_series=self.plan.is_series,
            vividness=options.vividness / 100,
        )

    def _separation(self) -> tuple[inks.Separation, tuple[str, ...]]:
        """With the notes of the ink rules."""
        plan, depth = self.plan, self.depth
        if plan.wants_rgb:
            return _at(self._mapped(), depth), ()
        device, pixels = plan.target.driven(plan.options.ink_limit, None), self.job.ends.pixels
        # Text and pinned colours are found by their own colours. A CMYK picture's inks are what the rules start from.
        original = pixels if self.picture.model == "cmyk" else page.bare_where_clear(self.page).pixels
        artwork = artwork_of(self.picture, self.page, plan.options)
        job = inks.InkJob(original, self.source, device, plan.options, depth, self.page.dpi, self.is_own, artwork)
        if self.is_own:
            return inks.mended(job, _at_depth(self.toned(self.page.pixels), depth).__getitem__)
        black_alone, grey_notes = grey.separation(replace(job, original=pixels), self.picture.pixels)
        if black_alone:
            return black_alone, grey_notes
        # The search for text and the method's study of the picture each leave a core idle, so they run together.
        with meanwhile(lambda: inks.mended(job, lambda window: mapped.view(window, depth))) as rules:
            mapped = self._mapped()
            separation, notes = rules()
        return separation, grey_notes + notes

    def _mapped(self) -> DeviceValues:
        values = self._by_the_method()
        if self.plan.wants_rgb or self.job.ends.target is self.plan.target:
            return values
        # A black-and-white mode is mapped as a grey printer, and takes its grey as equal R, G and B.
        return DeviceValues(lambda window, depth: values.view(window, depth).repeat(3, -1))

    def _by_the_method(self) -> DeviceValues:
        plan, target = self.plan, self.job.ends.target
        if self.is_mapped:
            mapped = converted.prepare(target.profile, self.job)
        elif isinstance(made := (plan.custom or find_mapper(plan.options.method))(self.job), DeviceValues):
            return made
        else:
            mapped = made
        separate = target.separator(self.job.gamut, self.job.ends.rgb_space)
        values = DeviceValues(lambda window, depth: separate(np.require(mapped(window), "f4", ["C", "W"]), depth))
        space = self.job.ends.rgb_space
        # The ordinary conversions exist to print as other programs do, whatever the file looks like.
        is_ordinary = plan.options.method in {method.name for method in ORDINARY}
        return like_the_picture(values, self.job, space) if space and target.profile and not is_ordinary else values

    def _ink_limit(self, printed: Pixels) -> tuple[float | None, tuple[str, ...]]:
        """In per cent, with any note. A file that was made for this press is not held to the profile's limit."""
        if self.plan.model != "cmyk":
            return None, ()
        limit = round(100 * self.plan.target.device(self.plan.options.ink_limit).tac_limit, 6)
        if not self.is_own or limit == self.plan.options.ink_limit or (most := most_ink(printed)) <= limit + INK_SLACK:
            return limit, ()
        cure = f"Give --ink-limit {limit:.0f} to bring it within."
        return most, (f"It uses up to {most:.0f}% ink, and the profile's limit is {limit:.0f}%. {cure}",)


def _at(mapped: DeviceValues, depth: int) -> inks.Separation:
    return lambda window: mapped.view(window, depth)


def _at_depth(pixels: Pixels, depth: int) -> Pixels:
    return Computed(pixels.shape, np.dtype(f"uint{depth}"), lambda window: at_depth(pixels[window], depth))
