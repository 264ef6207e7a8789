name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # Debian, since Ubuntu's Chromium is a snap.
    container:
      image: node:20-bookworm
      options: --init
    steps:
      - uses: actions/checkout@v4
        with:
          # One check installs the package from this clone.
          fetch-depth: 0
      # The container's user does not own the clone.
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
