"""What a file says about its pixels, and the last step of every reader, which joins the two into a `Picture`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from ..colour.icc import CHANNELS, Model
from ..options.record import Record
from ..picture.description import Description
from ..picture.geometry import USUAL_DPI
from ..picture.orientation import TURNS, UPRIGHT, Turn
from ..picture.paths_and_spots import Resource, SpotInk, moved
from ..picture.picture import Picture
from ..picture.reducible import Reducible
from ..picture.samples import Samples
from ..picture.windows import Computed, Pixels
from .decoded_samples import joined
from .picture_file import PictureFile
from .spool import Spool

Dpi = tuple[float, float]

METRES_PER_INCH = 0.0254
PLACEHOLDER_DPIS = (72, 72), (96, 96)
"""What programs write when no one has chosen a resolution."""

_MOST_STRETCH = 8
_NOT_SQUARE = "Its pixels are not square and it states no size, so {:.0f} x {:.0f} dpi was assumed to keep its shape."
_RECORD_PREFIX = "gamutmap "
_HELD_WHOLE = 2**24
"""A picture of no more bytes than this is decoded at once, into memory."""


@dataclass
class Header:
    """The fields are those of `Picture`, before `orientation` is applied."""

    orientation: int | None = None
    profile: bytes | None = None
    dpi: Dpi | None = None
    author: str | None = None
    copyright: str | None = None
    record: Record | None = None
    notes: tuple[str, ...] = ()
    description: Description = field(default_factory=Description)
    paths: tuple[Resource, ...] = ()
    spot_inks: tuple[SpotInk, ...] = ()
    density: Dpi | None = None
    """Pixels across and down in some unknown length. It gives only their shape."""

    @property
    def turn(self) -> Turn:
        return TURNS.get(self.orientation or 1, UPRIGHT)

    def picture(self, samples: Samples, model: Model) -> Picture:
        """`samples` has the model's channels, any alpha, and any spot inks. It is copied only if it must be."""
        samples = np.atleast_3d(samples)

        def chosen(channels: slice | int) -> Pixels:
            upright = self.turn.applied(np.atleast_3d(samples[..., channels]))
            return upright if isinstance(channels, slice) else upright[..., 0]

        return self._with(chosen, samples.shape[2], model)

    def streamed(
        self,
        file: PictureFile,
        bands: Iterator[Samples],
        height: int,
        model: Model,
        reduced: Callable[[int], Samples | None] | None = None,
    ) -> Picture:
        """As `picture`, from runs of rows that are decoded as they are asked for.

        `reduced` decodes the stored samples, which have no alpha, at a fraction of their size. See `Reducible`.
        """
        first = next(bands)
        every = chain([first], bands)
        if height * first[0].nbytes <= _HELD_WHOLE or len(first) == height:
            return self.picture(joined(every, height), model)
        spool = Spool(file, every, (height, *first.shape[1:]), first.dtype, self.turn)
        picture = self.windowed(spool, model)
        if reduced is None:
            return picture

        def upright(factor: int) -> Samples | None:
            return None if (samples := reduced(factor)) is None else self.turn.applied(samples)

        return replace(picture, pixels=Reducible(spool.shape, spool.dtype, spool.__getitem__, upright, spool.rest))

    def windowed(self, samples: Pixels, model: Model) -> Picture:
        """As `picture`, from samples that are upright already, and stay where they are."""

        def chosen(channels: slice | int) -> Pixels:
            shape = np.broadcast_to(0, samples.shape)[..., channels].shape
            return Computed(shape, samples.dtype, lambda window: samples[window][..., channels])

        return self._with(chosen, samples.shape[2], model)

    def _with(self, chosen: Callable[[slice | int], Pixels], channels: int, model: Model) -> Picture:
        colours, first_spot = CHANNELS[model], channels - len(self.spot_inks)
        dpi, notes = self._resolution()
        return Picture(
            pixels=chosen(slice(colours)),
            model=model,
            profile=self.profile,
            alpha=chosen(colours) if first_spot > colours else None,
            spots=chosen(slice(first_spot, None)) if self.spot_inks else None,
            spot_inks=self.spot_inks,
            paths=moved(self.paths, self.turn.point),
            description=self.description,
            dpi=dpi[::-1] if dpi and self.turn.swaps else dpi,
            author=self.author,
            copyright=self.copyright,
            record=self.record,
            notes=(*self.notes, *notes),
        )

    def _resolution(self) -> tuple[Dpi | None, tuple[str, ...]]:
        """Pixels that are not square can keep their shape only through a resolution, so one is assumed for them."""
        least, most = sorted(self.density or (0, 0))
        if self.dpi not in (None, *PLACEHOLDER_DPIS) or not 0 < 1.01 * least < most <= _MOST_STRETCH * least:
            return self.dpi, ()
        assert self.density
        across, down = (USUAL_DPI * each / least for each in self.density)
        return (across, down), (_NOT_SQUARE.format(across, down),)


def plausible_dpi(across: float, down: float) -> Dpi | None:
    """Programs that know no resolution write 0 or 1."""
    return (_tidy(across), _tidy(down)) if 1.5 < across < 1e6 and 1.5 < down < 1e6 else None


def _tidy(dpi: float) -> float:
    """PNG counts whole pixels a metre, so it cannot say 300 dpi, only 299.9994."""
    return float(round(dpi) if abs(dpi - round(dpi)) < METRES_PER_INCH else dpi)


def clean_text(value: object) -> str | None:
    """Fields that are meant to be ASCII hold UTF-8 or Windows' Latin in practice, and cameras pad them."""
    if isinstance(value, bytes):
        try:
            return clean_text(value.decode())
        except UnicodeDecodeError:
            return clean_text(value.decode("cp1252", "replace"))
    if not isinstance(value, str):
        return None
    return "; ".join(filter(None, (part.strip() for part in value.split("\0")))) or None


def record_comment(picture: Picture) -> str | None:
    """Every format keeps the mapping record in its plain comment."""
    return _RECORD_PREFIX + picture.record.text if picture.record else None


def record_in(*comments: object) -> Record | None:
    texts = (clean_text(comment) or "" for comment in comments)
    return next(
        (Record.parse(text[len(_RECORD_PREFIX) :]) for text in texts if text.startswith(_RECORD_PREFIX + "{")), None
    )
