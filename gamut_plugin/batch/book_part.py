"""What a file must know of a bound book that is written as a file for each page."""

from dataclasses import dataclass, replace

from ..engine.document import Document
from ..picture.geometry import PagePosition


@dataclass(frozen=True)
class BookPart:
    """One file's pages in the book. It can be sent to another process."""

    positions: tuple[tuple[int, PagePosition], ...]
    """Each page's number in its file, and its position in the book."""
    length: int | None = None
    notes: tuple[str, ...] = ()
    """Why it has no pages."""

    @property
    def fingerprint(self) -> str:
        """Of what the other files decide about its result."""
        _, first = self.positions[0]
        return f"-{first.number % 2}-{first.orientation}"

    def of(self, document: Document) -> Document:
        pages = (replace(document.pages[number - 1], position=position) for number, position in self.positions)
        return Document(tuple(pages), self.length)
