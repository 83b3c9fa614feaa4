"""Shows the engine's notes, each only once while GIMP runs."""

import json
from collections.abc import Iterable

from ..libgimp import Gimp

# A plug-in is a new process on every call. A parasite with no flags lasts until GIMP quits.
_SHOWN = "gamutmap-notes-shown"


def show_new(notes: Iterable[str]) -> None:
    shown = json.loads(bytes(Gimp.get_parasite(_SHOWN).get_data())) if _SHOWN in Gimp.get_parasite_list() else []
    if new := [note for note in notes if note not in shown]:
        Gimp.message("\n\n".join(new))
        Gimp.attach_parasite(Gimp.Parasite.new(_SHOWN, 0, json.dumps(shown + new).encode()))
