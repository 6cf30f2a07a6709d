# NOT YET RUN: this workflow fits GitHub's schema, but has never been executed. Expect to mend it,
# above all on Windows and macOS, where the package has never been built.
name: Release

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

# Unlike PowerShell, Bash stops a step at its first failure.
defaults:
  run:
    shell: bash

jobs:
  wheels:
    name: Wheels on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest, macos-15-intel]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Build the wheels, and run the demo from each
        run: |
          python -m pip install "cibuildwheel>=4,<5" "lief>=1"
          python -m cibuildwheel --output-dir dist
          python release/contents.py dist/*.whl
      - uses: actions/upload-artifact@v4
        with:
          name: wheels-${{ matrix.os }}
          path: dist/
          if-no-files-found: error

  # Linux has none: a runner's glibc is newer than Rocky's, so only the archive below serves there.
  native:
    name: Bundle by the compiler of ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - if: runner.os == 'Windows'
        run: |
          cmake -S . -B build/native -T ClangCL
          cmake --build build/native --config Release --parallel
      - if: runner.os == 'macOS'
        name: Build for each processor, whose kernels differ, and join the two
        run: |
          for processor in arm64 x86_64; do
            cmake -S . -B "build/$processor" -DCMAKE_OSX_ARCHITECTURES="$processor" -DCMAKE_OSX_DEPLOYMENT_TARGET=11.0
            cmake --build "build/$processor" --parallel
          done
          cmake --install build/arm64 --prefix build/native
          binary=ScreenMatch.ofx.bundle/Contents/MacOS/ScreenMatch.ofx
          lipo -create "build/arm64/$binary" "build/x86_64/$binary" -output "build/native/$binary"
          codesign --force --sign - build/native/ScreenMatch.ofx.bundle
      - name: Pack the bundle, and check it
        run: |
          mkdir dist
          cmake -E chdir build/native cmake -E tar cf ../../dist/native-${{ matrix.os }}.zip --format=zip ScreenMatch.ofx.bundle
          python -m pip install "lief>=1"
          python release/contents.py dist/*.zip
      - uses: actions/upload-artifact@v4
        with:
          name: native-${{ matrix.os }}
          path: dist/
          if-no-files-found: error

  archives:
    name: Release archives and sdist
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install Wine and QEMU
        run: |
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends wine wine64 qemu-user libc6-arm64-cross
      - run: make cross-test
      - run: pipx run build --sdist
      - uses: actions/upload-artifact@v4
        with:
          name: archives
          path: dist/
          if-no-files-found: error
