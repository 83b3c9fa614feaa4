"""The pages of one job. Every front end makes a document, so none of them can see only a file's first page."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from .. import files
from ..errors import GamutmapError
from ..page.artwork import Artwork
from ..picture.geometry import PagePosition
from ..picture.picture import Picture
from .pipeline import Print
from .plan import Plan

_ONLY_FIRST = "It has {} pages, and only the first was used. --pages (pages= in Python) chooses another."


@dataclass(frozen=True, eq=False)
class Page:
    """It holds no pixels and no open file, so a document of any length takes little memory."""

    read: Callable[[], AbstractContextManager[Picture]]
    """Gives the page's picture, whose `geometry` has any size and boxes that the file states."""
    path: Path | None = None
    number: int = 1
    count: int = 1
    """How many pages its file has."""
    is_mapped: bool = False
    """Whether an editor has mapped it already, so that it is only converted."""
    position: PagePosition = field(default_factory=PagePosition)
    """`arrangement.arranged` fills it in, and keeps an anchor that the page was given."""
    artwork: Artwork | None = None
    """Its size, where that is known without `read`."""
    is_pdf: bool = False
    """Whether it is a page of the PDF at `path`. Unless that page is only a picture, `read` gives a rendering."""

    @property
    def name(self) -> str:
        """For a message."""
        file = str(self.path or "the picture")
        return f"page {self.number} of {file}" if self.count > 1 else file

    @contextmanager
    def opened(self) -> Iterator[Picture]:
        """The pixels serve only within the block."""
        with self.named_in_errors(), self.read() as picture:
            yield replace(picture, position=self.position)

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        """An error within the block names the page, if the file has several."""
        try:
            yield
        except GamutmapError as error:
            if self.count == 1:
                raise
            raise type(error)(f"page {self.number} of {self.count}: {error}") from error

    @contextmanager
    def printed(self, plan: Plan) -> Iterator[Print]:
        with self.opened() as picture:
            yield Print(plan, picture, self.path, is_mapped=self.is_mapped)


@dataclass(frozen=True)
class Document:
    pages: tuple[Page, ...]
    length: int | None = None
    """Once it is arranged, how many pages the finished document has, of which `pages` may be only some."""

    @classmethod
    def of_file(cls, path: Path) -> "Document":
        """A picture, or all the pages of a TIFF or a PDF."""
        if files.format_of(path) is files.FORMATS["pdf"] and path.is_file():
            return cls(tuple(_pdf_pages(path)))
        readers = [partial(files.open_picture, path, index) for index in files.pages_in(path)]
        return cls(tuple(Page(read, path, number, len(readers)) for number, read in enumerate(readers, 1)))

    @classmethod
    def of_picture(cls, picture: Picture, *, is_mapped: bool = False) -> "Document":
        """A caller's array, or an editor's image."""
        return cls((Page(lambda: nullcontext(picture), is_mapped=is_mapped),))

    @classmethod
    def joined(cls, documents: Iterable["Document"]) -> "Document":
        return cls(tuple(page for document in documents for page in document.pages))

    @property
    def first_page(self) -> Page:
        """For a result that holds one picture. A note on it says that the other pages were left out."""
        first, count = self.pages[0], len(self.pages)

        @contextmanager
        def read() -> Iterator[Picture]:
            with first.read() as picture:
                yield picture.noted(_ONLY_FIRST.format(count))

        return first if count == 1 else replace(first, read=read)

    def anchored(self, anchors: Mapping[int, str] | None) -> "Document":
        """With the crops that its pages have of their own, by their numbers in their file."""

        def with_own(page: Page) -> Page:
            anchor = (anchors or {}).get(page.number)
            return replace(page, position=replace(page.position, anchor=anchor)) if anchor else page

        return replace(self, pages=tuple(map(with_own, self.pages)))

    def planned(self, plan: Plan) -> Plan:
        """The pages of one document are seen together, so they share one colour transform. A sheet's are cut apart."""
        if plan.options.sheet:
            return plan
        return replace(plan, is_series=plan.is_series or (self.length or len(self.pages)) > 1)


def _pdf_pages(path: Path) -> Iterator[Page]:
    from ..pdf.page_pictures import open_page, page_sizes  # pikepdf is slow to import.

    sizes = page_sizes(path)
    for index, (size, bleed) in enumerate(sizes):
        read, artwork = partial(open_page, path, index), Artwork(size, bleed or None)
        yield Page(read, path, index + 1, len(sizes), artwork=artwork, is_pdf=True)
