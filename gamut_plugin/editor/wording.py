"""Puts the engine's messages, which name the command line's flags, into a dialog's terms."""

import re
from collections.abc import Sequence

from ..options import DECLARED
from ..options.declared import Option
from ..options.kinds import Choice

_BY_FLAG = {option.flag or option.name: option for option in DECLARED.values()}
_FLAG = re.compile(rf"(?<![^\s(])--({'|'.join(sorted(_BY_FLAG, key=len, reverse=True))})(?![\w-])( [\w]+\b)?")
_FOR_PROGRAMMERS = re.compile(r" \((?:[\w=]+ in Python|--json lists all)\)")
_WITHOUT_A_CONTROL = {
    "--recursive takes its pictures too.": "Add it too, if you want its pictures.",
    "Subfolders are searched only with --recursive.": "Add each subfolder on its own.",
    "shown only by --plates": "not shown",
    "To make it a page, name it beside the folder.": "To make it a page, add it as a file.",
}


def label_of(option: Option) -> str:
    return option.label.replace("_", "")


def sentence(text: object) -> str:
    """Errors begin in lower case, to follow a program's name. A file's name must stay as it is."""
    words = _FOR_PROGRAMMERS.sub("", str(text))
    for advice, instead in _WITHOUT_A_CONTROL.items():
        words = words.replace(advice, instead)
    first, space, rest = _FLAG.sub(_control, words).partition(" ")
    return (first.capitalize() if first.isalpha() and first.islower() else first) + space + rest


def caption_for(flags: str) -> str:
    """Under a piece of a test strip, such as "Brightness 5, Keep texture 100"."""
    return re.sub("[\u201c\u201d]", "", sentence(flags.replace(" --", ", --")))


def note_on_carried(options: Sequence[Option]) -> list[str]:
    labels = ", ".join(map(label_of, options))
    return [f"Kept from last time: {labels}. Reset gives the usual settings."] if options else []


def briefly(printed_size: str) -> str:
    """It must fit one line, so a second size is given in one unit."""
    page, also, picture = printed_size.partition(" The picture itself is ")
    return page + " The picture: " * bool(also) + re.sub(r" \(.*\)", "", picture)


def tooltip_of(option: Option) -> str:
    return sentence(option.help + f". Without one: {option.unset}" * bool(option.unset))


def _control(flag: re.Match[str]) -> str:
    """A flag with one of its choices is named by that choice."""
    option, following = _BY_FLAG[flag[1]], flag[2] or ""
    if isinstance(option.kind, Choice) and (choice := option.kind.labels.get(following.strip())):
        return f"\u201c{choice}\u201d"
    return f"\u201c{label_of(option)}\u201d{following}"
