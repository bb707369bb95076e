# Builds the addon with each system's own compiler, and then the tarball and the apps that carry it.
# The results are artifacts of the run. Nothing is published.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  # An addon counts only if it passes these tests as the prebuilt one, with no local build.
  BUILD_AND_TEST: >-
    node scripts/prebuild.mjs --host &&
    node scripts/build.mjs &&
    rm -r native/build &&
    EXPECTED_BACKEND=native node native/test/conformance.cjs

jobs:
  addon:
    strategy:
      fail-fast: false
      matrix:
        include:
          # AlmaLinux 8 has glibc 2.28. Its GCC toolset links the newer parts of libstdc++ in.
          - { target: linux-x64, os: ubuntu-24.04, image: "almalinux:8" }
          - { target: linux-arm64, os: ubuntu-24.04-arm, image: "almalinux:8" }
          - { target: linux-x64-musl, os: ubuntu-24.04, image: "node:22-alpine3.20" }
          - { target: linux-arm64-musl, os: ubuntu-24.04-arm, image: "node:22-alpine3.20" }
          - { target: win32-x64, os: windows-latest }
          - { target: win32-arm64, os: windows-11-arm }
          - { target: darwin-x64, os: macos-15-intel }
          - { target: darwin-arm64, os: macos-latest }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Build on the runner
        if: ${{ !matrix.image }}
        run: bash -c "$BUILD_AND_TEST"
      - name: Build against glibc 2.28
        if: startsWith(matrix.image, 'almalinux')
        run: |
          prefix=$(dirname "$(dirname "$(command -v node)")")
          docker run --rm -e BUILD_AND_TEST -v "$PWD:/source" -v "$prefix:/node:ro" -w /source \
            ${{ matrix.image }} bash -ec '
              dnf install -y -q gcc-toolset-13-gcc-c++ make python3.12
              source /opt/rh/gcc-toolset-13/enable
              PATH=/node/bin:$PATH PYTHON=python3.12 bash -c "$BUILD_AND_TEST"'
      - name: Build against musl
        if: contains(matrix.image, 'alpine')
        run: |
          docker run --rm -e BUILD_AND_TEST -v "$PWD:/source" -w /source ${{ matrix.image }} \
            sh -ec 'apk add -q g++ make python3; sh -c "$BUILD_AND_TEST"'
          # Linux's programs come from these builds, and must run without musl too.
          for program in native/prebuilds/${{ matrix.target }}/dirscope-*; do
            file "$program" | grep -E 'static(ally|-pie) linked'
          done
          native/prebuilds/${{ matrix.target }}/dirscope-agent --version
      - uses: actions/upload-artifact@v4
        with:
          name: addon-${{ matrix.target }}
          path: native/prebuilds
          if-no-files-found: error

  package:
    needs: addon
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/download-artifact@v4
        with:
          pattern: addon-*
          path: native/prebuilds
          merge-multiple: true
      # Artifacts lose their mode. Packaging and packing each make the programs executable again.
      - run: npm run package
      - name: Pack the tarball, with all eight addons
        if: runner.os == 'Linux'
        run: |
          npm pack --pack-destination release
          test "$(tar tf release/*.tgz | grep -c 'prebuilds/.*/dirscope.node')" = 8
          test "$(tar tvf release/*.tgz | grep -cE '^-rwx.*prebuilds/.*/dirscope-(agent|askpass)')" = 12
      - uses: actions/upload-artifact@v4
        with:
          name: release-${{ runner.os }}
          path: |
            release/*.tgz
            release/*.tar.gz
            release/*.AppImage
            release/*.dmg
            release/*.exe
          if-no-files-found: error
