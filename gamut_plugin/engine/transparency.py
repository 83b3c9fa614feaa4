"""What becomes of a picture's transparency in a file.

No way of storing it in CMYK suits every layout program. Scribus never divides premultiplied alpha out, so half cover
prints as a quarter. InDesign is reported to ignore straight alpha. So a CMYK file goes on paper unless one is named.
"""

from contextlib import closing
from dataclasses import replace

from .. import page
from ..colour.icc import Model
from ..picture.picture import Picture
from ..picture.samples import full_scale
from ..picture.windows import strips

_ON_PAPER = (
    "Its transparent parts were put on bare paper. To keep them in CMYK, name your layout program with "
    "--alpha scribus or --alpha indesign."
)
_KEPT = "It keeps its transparency, which a lab may print as black. To send it to one, give --alpha paper."


def without_opaque_alpha(picture: Picture) -> Picture:
    """Screenshots and many exports have an alpha channel that hides nothing."""
    if picture.alpha is None:
        return picture
    with closing(strips(picture.alpha)) as rows:
        is_opaque = all(strip.min() == full_scale(strip.dtype) for strip in rows)
    return replace(picture, alpha=None) if is_opaque else picture


def on_paper_if_due(picture: Picture, asked: str | None, format_name: str | None, model: Model) -> Picture:
    """`asked` is the option `alpha`, and `model` is the result's. A JPEG or a PDF never holds transparency."""
    is_default = asked is None and (format_name, model) == ("tiff", "cmyk")
    if picture.alpha is None or not (is_default or asked == "paper"):
        return picture
    return replace(page.flattened(picture), notes=(*picture.notes, *[_ON_PAPER] * is_default))


def notes_on_kept_alpha(picture: Picture, asked: str | None, format_name: str | None, model: Model) -> tuple[str, ...]:
    """For a file that will hold transparency though nobody asked for that. `check` objects to such a file."""
    is_kept = picture.alpha is not None and asked is None and format_name in ("tiff", "png") and model != "cmyk"
    return (_KEPT,) * is_kept
