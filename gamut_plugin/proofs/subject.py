"""What a proof or a check is of: a picture as it would be mapped, or a finished print file as it is."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from ..colour.icc import Profile
from ..engine.document import Document
from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..engine.source import source_profile
from ..errors import ProfileError
from ..options import DECLARED
from ..page import geometry_of
from ..page.layout import is_asked_for
from ..picture.picture import Picture

FINISHED = "It is a finished print file, so its values were taken as they are, whatever the settings."
_UNTAGGED = "It has no usable profile, so its inks were taken to be this printer's, as a shop would take them."
_NO_PAGE = {"format": None} | {option.keyword: None for option in DECLARED.values() if option.stage == "page"}


@contextmanager
def first_subject(document: Document, plan: Plan) -> Iterator[Print]:
    first, count = document.pages[0], len(document.pages)
    with first.opened() as picture:
        noted = picture.noted(*[f"It has {count} pages, and this is the first."] * (count > 1))
        yield subject_of(document.planned(plan), noted, first.path)


def subject_of(plan: Plan, picture: Picture, path: Path | None = None) -> Print:
    """If the result `is_finished`, its page holds the print's own values. `path` names the picture in errors."""
    printer = plan.target.profile
    if printer and picture.model == printer.model == "cmyk" and not (plan.source or embedded_profile(picture)):
        plan, picture = replace(plan, source=printer), picture.noted(_UNTAGGED)
    print_, made_with = Print(plan, picture, path), picture.record and picture.record.options
    if print_.is_finished and made_with and is_asked_for(made_with):  # It must not get a second border.
        return Print(plan.changed(**_NO_PAGE), replace(picture, geometry=geometry_of(picture)), path)
    return print_


def embedded_profile(picture: Picture) -> Profile | None:
    """Unless it is missing, damaged or for another kind of values."""
    with suppress(ProfileError):
        return source_profile(picture, None) if picture.profile else None
    return None


def notes_on(print_: Print) -> tuple[str, ...]:
    return (*((*print_.page.notes, FINISHED) if print_.is_finished else print_.notes), *print_.plan.notes)
