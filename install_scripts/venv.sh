#!/usr/bin/env bash
# Makes .venv in the checkout, unless a working one is there, and installs the checkout into it.
# Usage: venv.sh [EXTRA]. PYTHON names the interpreter, if the first suitable one on PATH is not wanted.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# The last numba for Intel Macs has no wheels for Python 3.14.
suitable() {
    "$1" -c '
import platform, sys
is_intel_mac = (sys.platform, platform.machine()) == ("darwin", "x86_64")
sys.exit(sys.version_info < (3, 11) or (is_intel_mac and sys.version_info >= (3, 14)))' 2>/dev/null
}

find_python() {
    local name
    for name in "$@"; do
        if suitable "$name"; then echo "$name" && return; fi
    done
    echo "gamutmap needs Python 3.11 or later, and on an Intel Mac 3.13 at most. Install it, or name it in PYTHON." >&2
    return 1
}

if ! { suitable .venv/bin/python && .venv/bin/python -m pip --version >/dev/null 2>&1; }; then
    if [[ -n ${PYTHON:-} ]]; then
        python=$(find_python "$PYTHON")
    else
        python=$(find_python python3 python3.13 python3.12 python3.11 python)
    fi
    # Debian and Ubuntu keep the part of Python that makes environments in a package of its own.
    if ! "$python" -c 'import ensurepip' 2>/dev/null; then
        package=$("$python" -c 'import sys; print("python%d.%d-venv" % sys.version_info[:2])')
        if ((EUID != 0)) || ! command -v apt-get >/dev/null; then
            echo "$python cannot make an environment. On Debian or Ubuntu: sudo apt-get install $package" >&2
            exit 1
        fi
        apt-get update -qq
        DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$package"
    fi
    "$python" -m venv --clear .venv
fi

echo "Installing gamutmap in $PWD/.venv" >&2
# A library's newest release may have no wheel for this system, and would then need a compiler.
.venv/bin/python -m pip install --quiet --prefer-binary --editable ".${1:+[$1]}"
# An editable install compiles nothing, so a checkout that cannot be written would be compiled on every run.
.venv/bin/python -m compileall -q gamut_plugin standalone
