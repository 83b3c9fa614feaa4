#!/usr/bin/env bash
# Installs all that the tests need, a real GIMP 3, Chromium and PDF readers too, and runs every check.
# With --quick first, it leaves out the slow tests. Other arguments go to pytest.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

bash install_scripts/venv.sh test
if [[ ${1:-} == --quick ]]; then
    set -- -m "not slow" "${@:2}"
    export GAMUTMAP_TEST_CACHE=${GAMUTMAP_TEST_CACHE:-$PWD/.pytest_cache/gamutmap}
else
    bash install_scripts/real_programs.sh
    # It takes minutes on one core. GIMP's tests wait for it, and the other checks go on meanwhile.
    bash install_scripts/real_gimp.sh install &
    installing=$!
    trap 'status=$? && wait $installing && exit $status; exit 1' EXIT
fi

.venv/bin/ruff check
.venv/bin/ruff format --check
.venv/bin/lint-imports --no-logo
.venv/bin/mypy
.venv/bin/python install_scripts/make_manual.py --check
.venv/bin/pytest --numprocesses auto --maxprocesses 4 "$@"
