"""Tells a script's author when Python 2 is the cause of a failure, and how to convert the script."""

import gettext
import shlex
from pathlib import Path
from typing import Any

_GONE = {
    NameError: "xrange unicode basestring long raw_input unichr execfile reduce cmp apply",
    ImportError: "ConfigParser Queue StringIO Tkinter cPickle cStringIO commands httplib urllib2 urlparse",
    AttributeError: "has_key iteritems iterkeys itervalues getcwdu maxint decode",
}
_install = gettext.install


def advice(error: Exception, job: Path) -> str | None:
    name = getattr(error, "name", None)
    is_gone = any(isinstance(error, kind) and name in names.split() for kind, names in _GONE.items())
    if not (is_gone or isinstance(error, SyntaxError)):
        return None
    cause = "Scripts run as Python 3, and GIMP 2.10 ran them as Python 2."
    if isinstance(error, TabError):
        return f"{cause} That took a tab for 8 spaces. Have your editor turn each tab into spaces in the same way."
    file = shlex.quote(getattr(error, "filename", None) or str(job))
    return (
        f"{cause} If this one is Python 2, convert it, which keeps the old one as .bak:\n"
        f"    pip install fissix\n    python -m fissix -w {file}\n"
        "By hand: print x becomes print(x), except E, e becomes except E as e, and xrange becomes range."
    )


def install_translations(domain: str, localedir: Any = None, unicode: object = None, **others: Any) -> None:
    """`gettext.install` as GIMP's own templates call it, which no converter mends."""
    _install(domain, localedir, **others)
