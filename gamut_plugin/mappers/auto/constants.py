"""Every hand-set constant of the default method. docs/auto.md has the equations in which they stand.

Colours are in L* and in opponent units of about the same size, "dE" is an error scaled by CIEDE2000's tolerances, and
inks run from 0 to 1. benchmarks/tune_auto.py shows what each constant buys.
"""

from typing import NamedTuple


class TableConstants(NamedTuple):
    """Of the tables that are fitted once for a printer. A weight's unit makes its term a colour error, in dE."""

    charbonnier_epsilon: float = 0.3
    """dE. A larger error costs in proportion to its size, so colours that fit are not traded for those that do not."""
    squared_error: float = 0.13
    """1 / dE. Weight of the squared error, so that no colour is given up altogether."""
    grey_lightness: float = 2.0
    """How much more a neutral colour's lightness error counts. Black would otherwise stop short of its aim."""
    error_smoothness: float = 1.2
    """dE / unit². Neighbouring colours get similar errors, which keeps the differences between them."""
    lightness_order: float = 60.0
    """dE / L*². Against a gradient whose lightness runs backwards."""
    srgb_node_step: float = 4.0
    """Opponent units between nodes at sRGB's middle grey. The last two weights fall where nodes are further apart."""
    bounds: float = 3.0
    """dE / unit². Against a lightness, chroma or hue that is worse than an ordinary conversion's."""
    free_turn: float = 1.2
    """Degrees of IPT hue that any colour may turn beyond that, toward a corner of the gamut. So may texture."""
    blue_hue: float = -108.0
    """Degrees of IPT hue. An ordinary conversion turns blue to purple, so here only twice the free turn is allowed."""
    blue_width: float = 50.0
    """Degrees. The width of the blues. The exception fades out over half as much on either side."""
    vividness_gain: float = 3.0
    """What a chroma error is multiplied by at a vividness of 200, and divided by at 0."""
    ink_smoothness: float = 220.0
    """dE / ink². Neighbouring colours get similar inks, so that gradients are smooth on every plate."""
    black_generation: float = 9.0
    """dE / ink². Against leaving the profile's amount of black ink."""
    stray_ink: float = 0.7
    """dE / ink. The price of an ink that the profile does not use for that colour."""
    least_dot: float = 0.031
    """Ink. Smaller dots print unevenly. Texture avoids them, and the profile's count as none."""
    extra_black: float = 3.0
    """L*. A profile's black point is short of what its inks can do, so black aims this far below it."""
    knee: float = 5.0
    """L*. Half the width of the bend in a tone curve."""
    yellow_lightness_range: float = 15.0
    """L* below a screen's yellow, within which colours lean toward pure yellow ink."""
    yellow_hue_range: float = 45.0
    """Degrees of CIELAB hue, for the same."""
    clip_chroma: float = 0.42
    """Weight of chroma beside lightness in the clip table. Texture shows most in lightness, so chroma gives way."""
    clip_ink_smoothness: float = 6000.0
    """unit² / ink², for C, M and Y in the clip table. Texture then uses black, which needs the least grain."""
    clip_smoothness: float = 40.0
    """unit² / ink², for black and for an RGB printer's values there. More would blunt faint texture."""
    clip_margin: float = 8.0
    """Units by which the clip table reaches beyond the printer's colours."""


class SolverConstants(NamedTuple):
    damping: float = 30.0
    """dE / ink². Levenberg's damping at the first sweep. It is raised whenever a sweep makes the objective rise."""
    bound_margin: float = 1.0
    """Units inside a bound at which its curvature sets in. Steps between nodes are small, so theirs is a tenth."""
    tolerance: float = 0.0005
    """A lattice is solved once a sweep changes the objective by less than this share."""
    most_sweeps: int = 24
    """Only a very low ink limit needs as many."""


class ToneConstants(NamedTuple):
    """Of the tone curve that is chosen for a picture. A slope is a share of black point compensation's."""

    least_slope: float = 0.7
    """In a picture with shadows that are too dark to print. With less, charcoal and black would merge."""
    least_shadow_contrast: float = 0.16
    """Share of the original's contrast in the darkest quarter. On a very pale black it asks for more slope."""
    few_shadows: float = 0.004
    """Share of a picture that must be too dark for those two to apply in full. A speck should not lift all tones."""
    least_contrast: float = 0.96
    """Share of an ordinary conversion's broad contrast. As a slope it keeps that of any picture, so a series has it."""
    contrast_price: float = 10.0
    """L* of mean lightness error that is accepted to win back 1 L* of that contrast."""
    near_tie: float = 0.02
    """L*. Slopes whose costs are this close are blended, so that a small edit makes a small change in the print."""


class TextureConstants(NamedTuple):
    """Of the texture that is restored. Distances are in cells, and colour differences are scaled by `colour_share`."""

    cells: int = 90_000
    """A picture is studied in about this many square cells, so that its size does not change its print."""
    colour_share: float = 0.4
    """How much an opponent unit shows in texture, beside one of L*."""
    surroundings: float = 65.0
    """Cells². The smoothing over which a cell's activity is measured."""
    noise_share: float = 0.25
    """Of the fine variation that is everywhere about a cell. It does not count as activity, as noise hides no halo."""
    plateau: float = 0.07
    """A cell that matches a neighbour to within this share of the contrast nearby was drawn. JPEG ringing is less."""
    mostly_drawn: float = 0.4
    """Share of such cells at which an area is lettering or line art, and has no activity."""
    faint_pattern: float = 5.0
    """Colour difference. A drawn pattern with less contrast, and with no gaps, is texture all the same."""
    smooth_radius: int = 7
    """Cells. An area with no texture over this radius is smooth, and would show a halo."""
    edge_ratio: float = 62.0
    """A step of this many times the activity, or the roughness on either side, is an edge, and stops the smoothing."""
    limit_ratio: float = 12.0
    """The largest correction, as a multiple of that roughness or of the deviation within cells. Gradients get none."""
    wls_lambda: float = 38.0
    """Cells². The smoothing that separates the detail of the table's error from its base."""
    large_wls_lambda: float = 18.0
    """Cells², for the same in a picture of `print_size`. Its fine texture needs room that broad detail would take."""
    room_smoothing: float = 0.28
    """Share of that smoothing, for the shift that makes room for the detail."""
    room_gain: float = 2.35
    """The shift, as a multiple of the mean that is clipped. That is about one deviation of a noise."""
    most_room: float = 2.0
    """L*. With a larger shift, shadows would look milky. A picture of `print_size` gets twice the gain and limit."""
    feedback: float = 0.5
    """Share of its shortfall that a correction gains, as the gamut's surface passes only part of it."""
    shadow_lightness: float = 50.0
    """L* below which a correction's colour fades out. In a shadow it hardly shows, and it makes the plates grainy."""
    most_dulling: float = 0.062
    """Share of an ordinary conversion's chroma that texture may cost."""
    colourful: float = 25.0
    """C* from which that limit applies in full. Greyer colours have little to lose."""
    most_flattening: float = 0.045
    """Share of an ordinary conversion's broad contrast that texture may cost."""
    print_size: int = 5
    """Pixels on a cell's side, from which a pixel is finer than a printed halftone, and its small dots are kept."""


class RenderConstants(NamedTuple):
    """Of each pixel's correction."""

    near_white: float = 10.0
    """Units from white within which it fades to nothing, so that bare paper stays bare."""
    shoulder: float = 0.7
    """The most of the way to white that it may go. Highlights would otherwise bleach on a weak paper."""
    far_outside: float = 0.41
    """Share of chroma kept. A pixel's detail in colour fades in from this to twice this, and a cell's from half."""
    most_tint: float = 0.6
    """The most change of chroma, as a share of the pixel's own, so that a grey takes no tint."""
    most_turn: float = 0.11
    """Radians of hue. A cell's turn has a bound of its own, so this is for the pixels that are unlike their cell."""
    dense_ink: float = 0.6
    """Total ink from which texture avoids the smallest dots. A pale tint needs even those."""


TABLE, SOLVER, TONES = TableConstants(), SolverConstants(), ToneConstants()
TEXTURE, RENDER = TextureConstants(), RenderConstants()
