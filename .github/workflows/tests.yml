name: Tests

on:
  pull_request:
  workflow_call: # a push to main runs these from pages.yml, which waits for them

permissions:
  contents: read

jobs:
  everything:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: bash .ci/run

  floors:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: bash .ci/floors

  quick:
    runs-on: ${{ matrix.system }}
    strategy:
      fail-fast: false
      matrix:
        system: [macos-latest, windows-latest]
        python: ["3.11", "3.13"]
    env:
      OPENBLAS_NUM_THREADS: "1"
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      # The steps of `make quick`, since Windows has no make.
      - run: python -m pip install -r requirements.txt -e .
      - run: python -m ruff check .
      - run: python -m pytest -n 2 -m "not slow and not browser" --ignore tests/book
