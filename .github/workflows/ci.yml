name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 20
          cache: npm
      - if: runner.os == 'Linux'
        # The tests of a full disk mount a small one of their own.
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0 && .ci/run
      - if: runner.os == 'Windows'
        run: choco install ffmpeg --no-progress
      # The other tests need /proc, Xvfb or a POSIX shell.
      - if: runner.os != 'Linux'
        run: >-
          npm test -- packages/config packages/encoder packages/compositor packages/take packages/core packages/system
          terminal/test/activity web/test/clock web/test/stills tests/portable
