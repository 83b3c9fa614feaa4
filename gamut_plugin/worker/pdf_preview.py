"""A page of a PDF is drafted as a picture, and then shown as the converted page that will really be written."""

from dataclasses import replace

from ..colour.decoding import to_uint16
from ..colour.icc import Profile
from ..editor.protocol.proofs import INK_VIEWS, Frame, Look
from ..engine.document import Document
from ..engine.plan import Plan
from ..gamut.targets import find_profile
from ..picture.picture import Picture
from ..proofs.spot_inks import key_to_spots, with_spots
from .framing import Framing
from .kept import KeptSteps
from .views import Printed, shown

_DRAWING = "Drawing the converted page"


def with_a_profile(picture: Picture, plan: Plan) -> Picture:
    """CMYK that names no profile is taken as the conversion takes it: to be this press's, or else for coated paper."""
    if picture.model != "cmyk" or picture.profile:
        return picture
    own = plan.target.profile
    return replace(picture, profile=(own if own and own.model == "cmyk" else find_profile("coated")).data)


class PdfPreview:
    def __init__(self) -> None:
        self._kept = KeptSteps()

    def refined(
        self, draft: Frame, page: Document, key: object, plan: Plan, look: Look, screen: Profile | None
    ) -> Frame:
        """`page` is an arranged document of one page, which `key` names."""
        printer = plan.target.profile
        is_of_inks = look.show in INK_VIEWS
        if not (draft.after and printer and printer.is_printer and (is_of_inks or look.show == "print")):
            return draft
        is_smooth = look.show != "ink-map"  # Smoothing would put ink that is at the limit over it.
        key = key, plan.options, plan.target.digest, is_smooth
        if not (look.exact or self._kept.has("page", key)):
            return replace(draft, is_draft=True)
        made = self._kept.get("page", key, lambda: _converted(page, plan, is_smooth=is_smooth))
        if made.model != printer.model:
            return replace(draft, is_draft=False)
        left, top, width, height = draft.window
        window = slice(top, top + height), slice(left, left + width)
        framing = Framing.covering(made.pixels, window, [(0, side) for side in draft.page[::-1]], draft.size)
        printed = Printed(*framing.shrink(made.pixels))
        after = shown(printed, plan, printer, look, screen)
        if made.spots is not None and not is_of_inks:
            after = with_spots(after, framing.shrink(made.spots)[0], made.spot_inks)
        return replace(
            draft,
            after=after.tobytes(),
            inks=to_uint16(printed.middles).tobytes() if draft.inks else None,
            is_draft=False,
            notes=[*made.notes, *key_to_spots(made.spot_inks)],
        )


def _converted(page: Document, plan: Plan, *, is_smooth: bool) -> Picture:
    from ..pdf.page_pictures import open_page  # pikepdf is slow to import.
    from ..proofs.pdf_subject import converted

    with converted(page, plan.changed(sheet=None, marks=None)) as (finished, _, notes):
        path = finished.pages[0].path
        assert path
        with open_page(path, 0, is_smooth=is_smooth) as picture:
            return replace(picture.loaded(_DRAWING), notes=tuple(notes))
