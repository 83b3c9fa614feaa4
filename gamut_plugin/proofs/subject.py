"""What a proof or a check is of: a picture as it would be mapped, or a finished print file as it is."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..colour.icc import Profile
from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..engine.source import source_profile
from ..errors import ProfileError
from ..options import Options, defaults_for, keywords_of
from ..page import geometry_of
from ..picture.picture import Picture

FINISHED = "It is a finished print file, so its values were taken as they are, whatever the settings."
_UNTAGGED = "It has no usable profile, so its inks were taken to be this printer's, as a shop would take them."


def subject_of(plan: Plan, picture: Picture, path: Path | None = None) -> Print:
    """If the result `is_finished`, its page holds the print's own values. `path` names the picture in errors."""
    printer = plan.target.profile
    if printer and picture.model == printer.model == "cmyk" and not (plan.source or embedded_profile(picture)):
        plan, picture = replace(plan, source=printer), picture.noted(_UNTAGGED)
    print_, made_with = Print(plan, picture, path), picture.record.options if picture.record else None
    if print_.is_finished and (made_with or picture.geometry) and not asks_for_another_page(plan.options, made_with):
        return Print(without_layout(plan), replace(picture, geometry=geometry_of(picture)), path)
    return print_


def asks_for_another_page(options: Options, made_with: Options | None) -> bool:
    """A finished page may be given with the options that made it, and must not then get a second border."""
    usual = Options()
    return any(
        getattr(options, keyword) not in (getattr(usual, keyword), getattr(made_with or usual, keyword))
        for keyword in keywords_of("page")
    )


def without_layout(plan: Plan) -> Plan:
    return plan.changed(format=None, alpha=None, sheet=None, marks=None, **defaults_for("page"))


def embedded_profile(picture: Picture) -> Profile | None:
    """Unless it is missing, damaged or for another kind of values."""
    with suppress(ProfileError):
        return source_profile(picture, None) if picture.profile else None
    return None


def notes_on(print_: Print) -> tuple[str, ...]:
    return (*((*print_.page.notes, FINISHED) if print_.is_finished else print_.notes), *print_.plan.notes)
