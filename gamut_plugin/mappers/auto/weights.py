"""The default method's constants. benchmarks/tune_auto.py shows what each one buys."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TableWeights:
    """Of the tables' objective. A visible colour error counts 1 for each unit of about CIEDE2000."""

    hue: float = 1.2
    too_dark: float = 3.2
    """How much more lightness counts in a colour that must already print too light. Lifting it for chroma is milky."""
    squared: float = 0.13
    """Of the error's square, so that no colour is given up altogether."""
    even_lightness: float = 1.0
    even_colour: float = 1.4
    """These two make neighbouring colours err alike, which keeps the differences between them."""
    order: float = 26.0
    """Against lightness that runs the wrong way."""
    most_turn: float = 8.3
    most_blue_turn: float = 2.6
    """Of IPT hue, in degrees. Everyone sees a blue go purple."""
    hue_floor: float = 3.6
    """Against passing that turn."""
    lightness_floor: float = 1.5
    """Against having a worse lightness than an ordinary conversion."""
    chroma_floor: float = 1.6
    deep_chroma_floor: float = 7.0
    """Against having less chroma than it: in the true table, and in the deep one, on which a picture falls back."""
    floor_share: float = 0.985
    """Of that chroma."""
    even_inks: float = 220.0
    even_texture_inks: float = 2500.0
    """These two keep the plates smooth. Inks run from 0 to 1."""
    black_ink: float = 9.0
    """Against leaving the profile's black generation."""
    clean_ink: float = 0.7
    """The price of an ink that the profile does not use there."""
    clip_chroma: float = 0.46
    """Texture that does not fit loses chroma rather than lightness, by this ratio."""


@dataclass(frozen=True)
class PictureWeights:
    cells: float = 90_000
    """A picture is studied at about this size. Distances are in its cells."""
    least_slope: float = 0.7
    """Of the shadows' tone curve, as a share of an ordinary conversion's."""
    least_shadow_contrast: float = 0.147
    """As a share of the original's. On a paper with a very pale black this asks for more."""
    series_slope: float = 0.975
    """This keeps the contrast of any picture, so every one of a series can have it."""
    least_contrast: float = 0.97
    least_chroma: float = 0.958
    least_muted_chroma: float = 0.945
    """Of an ordinary conversion's broad contrast, and of the chroma of its vivid parts and of its muted ones."""
    most_lift: float = 2.15
    """In L*, of the shadows, to make room for their texture. Light colours may be darkened by twice this."""
    most_dulling: float = 0.16
    """Of an ordinary conversion's chroma, for the same."""
    texture_worth: float = 2.0
    """What all the texture is worth, in mean error of L*, if it must give way to a floor."""
    surroundings: float = 65.0
    """The stiffness of the membrane over which a cell's activity is measured."""
    reach: float = 13.2
    large_reach: float = 3.0
    """The stiffness of the membrane above which a loss counts as texture, in a small picture and in a large one."""
    edge: float = 30.0
    masking: float = 3.6
    """A step is an edge from `edge * activity * (1 + masking * activity)`, as busy surroundings hide a halo."""
    most_push: float = 50.0
    rough_push: float = 2.25
    """For each unit of activity, and of the roughness of a cell's own area."""
    rough_edge: float = 10.0
    """A step is also an edge from this many times the push that the roughness allows."""
    broad: float = 7.0
    """The radius from which a smooth area counts as one."""


TABLE, PICTURE = TableWeights(), PictureWeights()
