name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # releases/run builds earlier releases from the history
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26.x"
      - run: bash .ci/run
