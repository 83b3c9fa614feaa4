"""Values that last from one dialog to the next, until GIMP quits. Each is a parasite with no flags."""

import json
from typing import Any

from ..libgimp import Gimp


def keep(name: str, value: object) -> None:
    Gimp.attach_parasite(Gimp.Parasite.new(name, 0, json.dumps(value).encode()))


def recalled(name: str, default: Any) -> Any:
    return json.loads(bytes(Gimp.get_parasite(name).get_data())) if name in Gimp.get_parasite_list() else default
