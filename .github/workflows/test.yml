name: test
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include: # each of these runners has Chrome, which the browser tests find
          - { os: ubuntu-latest, python: "3.11" }
          - { os: ubuntu-latest, python: "3.14" }
          - { os: macos-latest, python: "3.13" }
          - { os: windows-latest, python: "3.12" }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      EPICOURSE_CACHE: ~/epicourse-cache
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: requirements*.txt
      - uses: actions/cache@v6
        with:
          path: ~/epicourse-cache
          key: data-${{ runner.os }}-${{ hashFiles('data/downloads.csv') }}
      - run: python start.py test --no-skips
      - run: python start.py run pytest -m long -n 2 --no-skips
  colab:
    needs: test # which also leaves the data in the cache
    runs-on: ubuntu-latest
    timeout-minutes: 30
    env:
      EPICOURSE_CACHE: ~/epicourse-cache
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
          cache: pip
          cache-dependency-path: tools/colab-*.txt
      - uses: actions/cache@v6
        with:
          path: ~/epicourse-cache
          key: data-${{ runner.os }}-${{ hashFiles('data/downloads.csv') }}
      - run: python tools/on_colab_versions.py "$RUNNER_TEMP/colab" -n 2 --dist loadgroup
  wheels:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: pip install packaging && python tools/check_wheels.py
