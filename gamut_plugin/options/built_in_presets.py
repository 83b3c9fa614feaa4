"""Presets for the usual jobs. What each holds is promised, so a change needs an upgrade step in the changelog."""

from dataclasses import dataclass

from .declared import Options


@dataclass(frozen=True)
class BuiltInPreset:
    summary: str
    options: Options
    caution: str = ""
    """Said whenever it is used."""


_CHECK = "These are the usual figures. Check them against your {}'s own."

BUILT_IN_PRESETS = {
    "print-on-demand": BuiltInPreset(
        "A book for KDP or IngramSpark: PDF/X-1a, 240 % of ink, bound on the left, and 0.125 in of bleed",
        Options().changed(format="pdf", pdf_x="1a", ink_limit=240, bleed="0.125in", binding="left"),
        _CHECK.format("shop"),
    ),
    "print-shop": BuiltInPreset(
        "A flyer, a card or a poster: PDF/X, 300 % of ink and 3 mm of bleed",
        Options().changed(format="pdf", ink_limit=300, bleed="3mm"),
        _CHECK.format("shop"),
    ),
    "photo-lab": BuiltInPreset(
        "An sRGB JPEG, fitted to the lab's printer if you name its profile",
        Options().changed(target="sRGB", result="rgb", rgb_space="sRGB", format="jpeg"),
        _CHECK.format("lab"),
    ),
    "inkjet-glossy": BuiltInPreset(
        "Your own printer: sharpened for glossy paper, with a border of 10 mm",
        Options().changed(sharpen="glossy", border="10mm"),
    ),
    "inkjet-matte": BuiltInPreset(
        "Your own printer: sharpened for matte paper, with a border of 10 mm",
        Options().changed(sharpen="matte", border="10mm"),
    ),
}
