name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  linux:
    name: Linux, with GIMP, CUPS and the static checks
    runs-on: ubuntu-latest
    # Ubuntu has no GIMP 3, and its Chromium is a snap.
    container:
      image: debian:trixie
      options: --init
    timeout-minutes: 45
    steps:
      - name: Install Python, git and GIMP
        run: |
          apt-get update
          apt-get install -y --no-install-recommends ca-certificates git python3 python3-venv \
            gimp python3-gi python3-gi-cairo gir1.2-gimp-3.0
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: bash .ci/run

  others:
    name: ${{ matrix.os }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - run: python -m pip install --prefer-binary --editable ".[test]"
      - run: gamutmap demo
      - run: python -m pytest --numprocesses auto
        env:
          # Tests that need GIMP, CUPS, Ghostscript or Chromium are then skipped, where in CI they would fail.
          CI: ""
