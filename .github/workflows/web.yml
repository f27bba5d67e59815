# Builds and tests the viewer and the npm package, for the workflows that ship them.
name: Web

on:
  workflow_call:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: "22"
      - run: rustup target add wasm32-unknown-unknown
      - run: CHROMIUM=$(command -v google-chrome) .ci/web
      - uses: actions/upload-artifact@v4
        with:
          name: web
          path: |
            target/web/mat-viewer.html
            target/web/mat-runtime-*.tgz
          if-no-files-found: error
