# Fails until manifest.json has a `documentation` address: see docs/release.md.
name: hassfest

on:
  push:
  pull_request:
  schedule:
    - cron: "17 4 * * 1" # Its rules change with Home Assistant.
  workflow_dispatch:

permissions:
  contents: read

jobs:
  hassfest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: home-assistant/actions/hassfest@master
