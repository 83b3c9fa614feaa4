"""What a rule of the preflight is made of."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

from ..engine.plan import Plan
from ..picture.geometry import Pair
from .facts import PageFacts

Fact = TypeVar("Fact")


@dataclass(frozen=True)
class Order:
    """A file, and what the shop is asked to make of it."""

    plan: Plan
    pages: tuple[PageFacts, ...]
    """Those that are checked."""
    length: int
    """How many pages the file has."""

    @cached_property
    def is_pdf(self) -> bool:
        return self.pages[0].pdf is not None

    @cached_property
    def usual_size(self) -> Pair:
        """The trimmed size that most pages have."""
        sizes = [page.size.own.trim for page in self.pages if page.size.own]
        return Counter(sizes).most_common(1)[0][0]


@dataclass(frozen=True)
class Fault:
    """What a rule finds on one page."""

    problem: str
    cure: str
    options: Mapping[str, object] | None = field(default_factory=dict)
    """What `map` needs, beyond the options of the check, to mend it. None if only the file's author can."""
    extent: float = 0.0
    """Of several pages with this fault, the one with the largest extent is described."""
    is_warning: bool = False
    """A shop would print the file all the same."""


@dataclass(frozen=True)
class Rule(Generic[Fact]):
    kind: str
    subject: str
    """Its name in the list of what was checked."""
    reads: Callable[[PageFacts], Fact | None]
    """The rule does not apply to a page that has no such fact."""
    judge: Callable[[Fact, Order], Fault | None]
    needs: tuple[str, ...] = ()
    """Options, without any of which there is nothing to hold the fact against."""
    is_optional: bool = False
    """Whether most orders leave it open, so that it is not missed without those options."""
    is_for_books: bool = False
    """Whether it applies only to a file of several pages."""
    is_for_pieces: bool = False
    """Whether it is about the finished piece, which cannot be told apart on a sheet."""


def rule(
    kind: str, subject: str, reads: Callable[[PageFacts], Any], **conditions: Any
) -> Callable[[Callable[[Fact, Order], Fault | None]], Rule[Fact]]:
    """Makes a `Rule` of the function that judges."""
    return lambda judge: Rule(kind, subject, reads, judge, **conditions)
