# Builds on macOS and Windows, and makes a map there. docs/installing.md says what has been run where.
name: ports

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  macos:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v4
      - run: scripts/run map data/examples/studio.dsfs
      - run: scripts/setup test
      - run: scripts/check-ports system

  windows:
    runs-on: windows-latest
    defaults:
      run:
        shell: msys2 {0}
    steps:
      - uses: actions/checkout@v4
      - uses: msys2/setup-msys2@v2
        with:
          msystem: UCRT64
      - run: scripts/run map data/examples/studio.dsfs
      - run: scripts/setup test
      - run: scripts/check-ports system
