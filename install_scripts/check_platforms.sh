#!/usr/bin/env bash
# The checks that are too slow for test.sh: the GIMP tests on the newest GIMP, and the bundles in it and under Wine.
# It needs root, apt and micromamba, and leaves the three bundles in dist/. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
export GAMUTMAP_TEST_GIMP=newest GAMUTMAP_BUNDLES=dist CI=true

bash install_scripts/venv.sh test
bash install_scripts/real_gimp.sh install
bash install_scripts/real_gimp.sh find >/dev/null
builds=()
for platform in linux-x86_64 windows-x86_64 macos-arm64; do
    rm -f "$GAMUTMAP_BUNDLES"/gamutmap-*-"$platform"*
    .venv/bin/python install_scripts/make_bundle.py --platform "$platform" -o "$GAMUTMAP_BUNDLES" &
    builds+=($!)
done
for build in "${builds[@]}"; do wait "$build"; done
bash install_scripts/real_gimp.sh run .venv/bin/pytest tests/gimp/check_bundles.py tests/gimp/test_*.py "$@"
