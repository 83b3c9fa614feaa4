#!/usr/bin/env bash
# The real programs that judge our web pages and PDFs in the tests: those on PATH, or else Debian's, if we may install.
set -euo pipefail

packages=()
wanted() { PATH=$PATH:/usr/sbin command -v "$1" >/dev/null || packages+=("${@:2}"); }
wanted chromium chromium
wanted exiftool libimage-exiftool-perl
wanted gs ghostscript
wanted pdfimages poppler-utils
wanted cupsfilter cups cups-filters

((${#packages[@]})) || exit 0
if ((EUID != 0)) || ! command -v apt-get >/dev/null; then
    echo "Some tests will be skipped. To run them, install: ${packages[*]}" >&2
    exit 0
fi

export DEBIAN_FRONTEND=noninteractive
apt=(apt-get -qq -o DPkg::Lock::Timeout=300)
"${apt[@]}" update
"${apt[@]}" install -y --no-install-recommends "${packages[@]}" >/dev/null
