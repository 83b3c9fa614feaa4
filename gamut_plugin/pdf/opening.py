"""Opens anyone's PDF, or refuses it with the cause."""

import logging
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pikepdf

from ..errors import GamutmapError
from ..files.refusals import Refusal, explaining, naming
from . import limits
from .boxes import PageBoxes
from .colour_spaces import ColourSpace
from .fonts import Font
from .layers import Layers
from .objects import entry, items, name

REPAIRED = "The PDF is damaged and was repaired. Look through the result, as parts may be missing."
_NEEDS_PASSWORD = "needs a password. Open it in a PDF viewer and save a copy that has none."
_BEYOND_REPAIR = "is damaged, and cannot be repaired. Copy, download or export it again."
_NONSENSE = ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError
"""What our own code raises for objects that are not what the standard says."""

# qpdf logs what it works round. A repair gets a note of our own.
logging.getLogger("pikepdf").addHandler(logging.NullHandler())


@dataclass(eq=False)
class PdfFile:
    """An open PDF, with what has been read from it so far. It serves one thread at a time."""

    pdf: pikepdf.Pdf
    path: Path
    pages: list[pikepdf.Page]
    notes: tuple[str, ...] = ()
    fonts: dict[object, Font] = field(default_factory=dict)
    spaces: dict[object, ColourSpace] = field(default_factory=dict)
    read_font: Callable[[Any], Font] = Font
    """Takes a font's dictionary. A conversion sets one that embeds the standard fonts."""
    _checked: set[tuple[int, int]] = field(default_factory=set)

    def page(self, index: int) -> pikepdf.Page:
        """Once nothing that it uses has been found to inflate past the limits."""
        page = self.pages[index]
        with self.reading():
            limits.check_streams(page.obj, self._checked)
        return page

    def boxes(self, index: int) -> PageBoxes:
        with self.reading():
            return PageBoxes.of(self.pages[index].obj)

    @cached_property
    def layers(self) -> Layers:
        return Layers(entry(self.pdf.Root, "/OCProperties"))

    @cached_property
    def output_intent(self) -> bytes | None:
        """The profile of the press that the file says it was made for."""
        for intent in items(entry(self.pdf.Root, "/OutputIntents")):
            profile: Any = entry(intent, "/DestOutputProfile")
            if name(entry(intent, "/S")) == "GTS_PDFX" and isinstance(profile, pikepdf.Stream):
                with self.reading():
                    limits.check_stream(profile)
                    return profile.read_bytes()
        return None

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Whatever goes wrong within it becomes an error that names the file."""
        with _reading(self.path):
            yield

    @contextmanager
    def interpreting(self) -> Iterator[None]:
        """As `reading`, for work that also writes files and reports progress, whose own errors must pass."""
        with naming(self.path):
            try:
                yield
            except GamutmapError:
                raise
            except (pikepdf.PdfError, pikepdf.DataDecodingError, *_NONSENSE):
                with self.reading():
                    raise


@contextmanager
def opened(path: Path) -> Iterator[PdfFile]:
    """A PDF that restricts only editing or printing opens with no password, as it does in a viewer."""
    with ExitStack() as stack:
        with _reading(path), _bounded_object_streams():
            file = stack.enter_context(path.open("rb"))  # pikepdf takes only names that are UTF-8.
            pdf = stack.enter_context(pikepdf.open(file))
            if len(pdf.pages) > limits.MOST_PAGES:
                raise Refusal(f"has {len(pdf.pages)} pages, and the limit is {limits.MOST_PAGES}. Split it into parts.")
            if not (pages := list(pdf.pages)):
                raise Refusal("has no pages.")
            len(pdf.objects)  # Reads every object stream, while their size is bounded.
            is_repaired = any("reconstruct" in warning for warning in pdf.get_warnings())
        yield PdfFile(pdf, path, pages, (REPAIRED,) * is_repaired)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    with naming(path), explaining(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pikepdf")
        try:
            yield
        except pikepdf.PasswordError as error:
            raise Refusal(_NEEDS_PASSWORD) from error
        except (pikepdf.PdfError, pikepdf.DataDecodingError) as error:
            raise Refusal(_NEEDS_PASSWORD if "encryption" in str(error) else _BEYOND_REPAIR) from error


@contextmanager
def _bounded_object_streams() -> Iterator[None]:
    """qpdf inflates these by itself. Its limit is for the whole process, and older releases have none."""
    set_limits: Any = getattr(pikepdf.settings, "set_qpdf_limits", lambda **_: {})
    before = set_limits(flate_max_memory=limits.MOST_STREAM_BYTES)
    try:
        yield
    finally:
        set_limits(**before)
