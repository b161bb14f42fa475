# Runs .ci/run as it is meant to run: as root on a new Debian machine. The recordings of real
# projectors are not in the repository, so the tests that replay them skip.
name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  tests:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    container:
      image: debian:12
      # Discovery's tests make network namespaces. Some tests kill processes, which need reaping.
      options: --privileged --init
    steps:
      - name: Install git and Python
        run: |
          apt-get update
          apt-get install -y --no-install-recommends ca-certificates git python3
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: .ci/run
