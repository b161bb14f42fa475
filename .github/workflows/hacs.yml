# Fails until manifest.json has `documentation` and `issue_tracker`: see docs/release.md.
name: HACS

on:
  push:
  pull_request:
  schedule:
    - cron: "23 4 * * 1" # Its rules change with HACS.
  workflow_dispatch:

permissions:
  contents: read

jobs:
  hacs:
    runs-on: ubuntu-latest
    steps:
      - uses: hacs/action@main
        with:
          category: integration
