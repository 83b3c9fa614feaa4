"""Under colour removal: where a CMYK picture has too much ink, black takes the place of some of the other three.

Nothing else changes. A table holds how each ink moves for each unit of excess, so the move starts from nothing at the
limit, and leaves no contour there.
"""

from dataclasses import replace
from functools import cache, partial

import numpy as np

from ..colour.spaces import Floats
from ..gamut.device import Device
from ..gamut.separation import invert_a2b
from ..picture.samples import most_levels
from ..picture.windows import Window
from .coverage import most_ink
from .ink_table import ink_table
from .rule import InkJob, Prepared, Separation, Values

_SIDE = 11
_LEAST_EXCESS = 0.1
"""A move is measured over at least this much, or it would be mostly the solver's noise."""


def prepare(job: InkJob, earlier: Separation) -> Prepared:
    if job.source.model != "cmyk" or not job.has_black_ink or job.tac_limit >= 4:
        return Prepared()
    limit, most = job.tac_limit, most_levels(job.tac_limit, job.full)
    moves = partial(_moves, job.device, limit)
    table = cache(lambda: ink_table("under-colour", (job.device.key, limit), _SIDE, moves))
    note = f"Where it had more than {100 * limit:.4g}% ink, black took the place of some of the coloured inks."

    def rule(window: Window, values: Values) -> None:
        inks = values.reshape(-1, 4)
        excess = inks @ np.ones(4, np.float32) - most
        if not len(over := np.flatnonzero(excess > 0)):
            return
        given = inks[over]
        removed = table()(given * np.uint16(65535 // job.full)) * excess[over, None]
        colour = np.maximum(given[:, :3] + removed, 0).round()
        inks[over] = np.column_stack([colour, np.clip(most - colour.sum(-1), given[:, 3], job.full)])

    return Prepared(rule, (note,) if most_ink(job.original) > 100 * limit else ())


def _moves(device: Device, limit: float, inks: Floats) -> Floats:
    """Of cyan, magenta and yellow. None of them rises, so an ink that was absent stays so."""
    # A node that is under the limit stands in for the colours just over it.
    for _ in range(4):
        short = np.maximum((limit + _LEAST_EXCESS) / np.maximum(inks.sum(-1, keepdims=True), 1e-6), 1)
        inks = np.minimum(inks * short, 1)
    moves = -inks[:, :3] / np.maximum(inks[:, :3].sum(-1, keepdims=True), 1e-6)
    excess = inks.sum(-1, keepdims=True) - limit
    is_over = excess[:, 0] > _LEAST_EXCESS / 4
    over = inks[is_over]
    held = replace(device, b2a=lambda lab: over, channel_limits=np.ones(4), tac_limit=limit)
    moves[is_over] = np.minimum(invert_a2b(held, device.a2b(over)) - over, 0)[:, :3] / excess[is_over]
    return moves
