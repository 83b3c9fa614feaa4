"""Hashes the source code that a kernel or a table depends on, so that a stale one is never taken from the cache.

A hash covers some modules of this package and all that they import from it, directly or not. It depends on their
contents alone, so two installations of one release share a cache.
"""

import hashlib
import os
import re
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from types import FunctionType, MethodType

_PACKAGE = __name__.partition(".")[0]
_ROOT = Path(__file__).parents[2]
_STARTED = time.time()

# Parsing the modules would add a tenth of a second to every run. A test compares these patterns with a real parser.
_IMPORT = re.compile(r"^ *from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_FOR_TYPE_CHECKERS = re.compile(r"^if TYPE_CHECKING:.*\n(?:(?: .*)?\n)*", re.MULTILINE)


def is_ours(module: str) -> bool:
    return module.partition(".")[0] == _PACKAGE


@cache
def source_hash(modules: frozenset[str]) -> str:
    found, waiting = set(modules), list(modules)
    while waiting:
        new = imports_of(waiting.pop()) - found
        found |= new
        waiting += new
    return hashlib.sha256(repr([(module, _read(module)[0]) for module in sorted(found)]).encode()).hexdigest()


def imports_of(module: str) -> frozenset[str]:
    return _read(module)[1]


def modules_behind(function: object) -> frozenset[str]:
    """The modules that define a function, and the functions and objects that it holds, as a closure does."""
    modules, seen, waiting = set(), {}, [function]
    while waiting:
        value = waiting.pop()
        if id(value) not in seen:
            seen[id(value)] = value
            modules.add((value if isinstance(value, FunctionType | type) else type(value)).__module__)
            waiting += _held_by(value)
    return frozenset(filter(is_ours, filter(None, modules)))


def _held_by(value: object) -> Iterator[object]:
    if isinstance(value, FunctionType):
        yield from (value.__defaults__, value.__kwdefaults__)
        for cell in value.__closure__ or ():
            with suppress(ValueError):  # The variable has no value yet.
                yield cell.cell_contents
    elif isinstance(value, partial):
        yield from (value.func, value.args, value.keywords)
    elif isinstance(value, MethodType):
        yield from (value.__func__, value.__self__)
    elif isinstance(value, tuple | list):
        yield from value
    elif isinstance(value, dict):
        yield from list(value.values())
    elif hasattr(value, "__wrapped__"):
        yield value.__wrapped__
    elif is_ours(type(value).__module__):
        yield getattr(value, "__dict__", None)


@cache
def _read(module: str) -> tuple[bytes, frozenset[str]]:
    """The hash of a module's own source, and the modules that it imports."""
    path = _file(module)
    with suppress(OSError):
        if path:
            source, status = path.read_text(encoding="utf-8"), path.stat()
            if not any(_STARTED <= moment <= time.time() for moment in (status.st_mtime, status.st_ctime)):
                package = module if path.stem == "__init__" else module.rpartition(".")[0]
                return hashlib.sha256(source.encode()).digest(), frozenset(_imports(source, package))
    # After an upgrade, a running program's code is not what the file says. No other process may use what it makes.
    return os.urandom(32), frozenset()


def _imports(source: str, package: str) -> Iterable[str]:
    for dots, below, names in _IMPORT.findall(_FOR_TYPE_CHECKERS.sub("", source)):
        origin = ".".join(filter(None, (package.rsplit(".", len(dots) - 1)[0], below)))
        is_package = (path := _file(origin)) and path.stem == "__init__"
        for name in re.findall(r"\w+", re.sub(r"#.*| as \w+", "", names)):
            yield f"{origin}.{name}" if is_package and _file(f"{origin}.{name}") else origin


@cache
def _file(module: str) -> Path | None:
    *folders, name = module.split(".")
    folder = _ROOT.joinpath(*folders)
    # By a listing, because Windows and macOS would also find `picture.py` for the class `Picture`.
    names = _listing(folder)
    if f"{name}.py" in names:
        return folder / f"{name}.py"
    return folder / name / "__init__.py" if name in names and "__init__.py" in _listing(folder / name) else None


@cache
def _listing(folder: Path) -> frozenset[str]:
    try:
        return frozenset(os.listdir(folder))  # noqa: PTH208
    except OSError:
        return frozenset()
