"""Refuses a page that prints text in a font which is neither embedded nor one of the standard ones."""

from collections.abc import Iterator, Sequence

from ...files.refusals import Refusal
from ...pdf.flattening.standard_fonts import StandIn
from ...pdf.marks import Clip, Mark
from ...pdf.nested_marks import with_nested
from ...pdf.opening import PdfFile

_STAND_IN = "The font {} is not embedded, so a font with the same widths was drawn in its place."
_CURE = "Export the PDF again with all fonts embedded."


def checked_fonts(file: PdfFile, marks: Sequence[Mark]) -> tuple[list[Mark], list[str]]:
    """The marks without the text that shows nothing and has no font, and notes on the fonts that were stood in for."""
    missing, replaced = dict[str, None](), dict[str, None]()
    for mark in _seen_text(file, marks):
        font = mark.state.text.font
        assert mark.run and font
        if not font.is_embedded and mark.run.text.strip(b" "):
            missing[font.name] = None
        elif isinstance(font, StandIn):
            if not font.lacking.isdisjoint(mark.run.text):
                raise Refusal(f"uses rare letters of the font {font.name}, which is not embedded. {_CURE}")
            replaced[font.name] = None
    if missing:
        names = (
            f"font {next(iter(missing))}, which is" if len(missing) == 1 else f"fonts {', '.join(missing)}, which are"
        )
        raise Refusal(f"uses the {names} not embedded. {_CURE}")
    kept = [
        mark for mark in marks if mark.kind != "text" or (mark.state.text.font and mark.state.text.font.is_embedded)
    ]
    return kept, [_STAND_IN.format(name) for name in replaced]


def _seen_text(file: PdfFile, marks: Sequence[Mark]) -> Iterator[Mark]:
    clips: set[Clip] = set()
    for mark, _ in with_nested(file, marks):
        if mark.kind == "text" and any(paint.alpha for paint in mark.paints):
            yield mark
        clip = mark.state.clip
        while clip and clip not in clips:
            clips.add(clip)
            yield from clip.runs
            clip = clip.parent
