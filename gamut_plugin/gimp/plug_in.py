"""Tells GIMP which procedures there are. GIMP runs this at every start, so it must be quick."""

import sys
from typing import Any

from .libgimp import Gimp
from .procedures import export_procedure, map_procedure, prepare_procedure

PROCEDURES = {each.NAME: each.create for each in (map_procedure, export_procedure, prepare_procedure)}


def main(python: str) -> None:
    """Serves GIMP, with `python` as the interpreter that has the engine."""

    class Gamutmap(Gimp.PlugIn):  # type: ignore[misc]
        def do_set_i18n(self, name: str) -> bool:
            return False

        # GIMP remembers what `do_query_procedures` says until the launcher changes, which an upgrade does not do.
        def do_init_procedures(self) -> list[str]:
            return list(PROCEDURES)

        def do_create_procedure(self, name: str) -> Any:
            return PROCEDURES[name](self, python)

    Gimp.main(Gamutmap.__gtype__, sys.argv)
