# From a tag such as v0.2.0: builds the wheels and `mat` for each platform, the viewer and the npm
# package, tries each, and attaches them to a GitHub release. Started by hand, it attaches nothing.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu, glibc: ".2.28" }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu, glibc: ".2.28" }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: |
          grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
          grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" mat-runtime/python/Cargo.toml
          grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" mat-runtime/web/Cargo.toml
      - run: python .ci/licences.py
      - name: Build mat
        id: command
        uses: taiki-e/upload-rust-binary-action@v1
        env:
          CARGO_PROFILE_RELEASE_STRIP: "true"
          # Without this, mat.exe would need Visual C++'s runtime to be installed.
          CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
        with:
          bin: mat
          package: mat-runtime
          features: cli
          locked: true
          target: ${{ matrix.target }}${{ matrix.glibc }}
          build-tool: ${{ matrix.glibc && 'cargo-zigbuild' || 'cargo' }}
          leading-dir: true
          include: >-
            README.md, LICENSE-APACHE, LICENSE-MIT, LICENSE-RUST.html, LICENSE-THIRD-PARTY.txt,
            mat-runtime/examples/experiment.mat
          # The last job uploads, once every platform has passed.
          dry-run: true
          dry-run-intended: true
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2_28"
          args: --locked --release --out wheel
      - name: Try both
        env:
          ARCHIVE: ${{ steps.command.outputs.tar || steps.command.outputs.zip }}
        run: |
          mkdir dist
          cp "$ARCHIVE" wheel/*.whl dist
          for artefact in dist/*; do bash .ci/try-artefact "$artefact"; done
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist
          if-no-files-found: error

  web:
    uses: ./.github/workflows/web.yml

  attach:
    if: github.event_name == 'push'
    needs: [build, web]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
        run: |
          sha256sum mat* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --verify-tag --notes "See CHANGELOG.md." mat* SHA256SUMS
