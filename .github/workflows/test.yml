# This workflow has never been run. Expect to adjust it, above all for macOS and Microsoft's compiler,
# for which nothing has been linked yet.
name: test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  everything:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run

  platform:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-24.04
          - os: ubuntu-24.04-arm
          - os: macos-14
            universal: true
          - os: windows-2022
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      CARGO_TARGET_DIR: ${{ github.workspace }}/target
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"

      - name: Rust tests
        run: cargo test --locked

      - name: Choose a universal build
        if: matrix.universal
        run: |
          rustup target add aarch64-apple-darwin x86_64-apple-darwin
          echo 'CMAKE_OSX_ARCHITECTURES=arm64;x86_64' >>"$GITHUB_ENV"

      - name: Install with CMake
        run: |
          cmake -S . -B build/library -DCMAKE_BUILD_TYPE=Release
          cmake --build build/library --config Release
          cmake --install build/library --config Release --prefix "$RUNNER_TEMP/prefix"
          cpack --config build/library/CPackConfig.cmake -C Release -B build/packages

      - name: Rust tests of the build that CMake made
        run: |
          host=$(cargo -vV | sed -n 's/^host: //p')
          cargo test --locked --release --target "$host" --test cases --test memory --test products

      - name: C and C++ tests
        run: |
          cmake -S c-tests -B build/tests -DCMAKE_BUILD_TYPE=Release \
            -DCMAKE_PREFIX_PATH="$RUNNER_TEMP/prefix"
          cmake --build build/tests --config Release
          ctest --test-dir build/tests -C Release --output-on-failure --no-tests=error

      - name: Build the manylinux wheel
        if: runner.os == 'Linux'
        run: scripts/wheel dist

      - name: Build the wheel
        if: runner.os != 'Linux'
        run: python -m pip wheel --no-deps --wheel-dir dist .

      - name: Python tests
        run: |
          python -m pip install dist/*.whl gmpy2 numpy pytest python-flint sympy
          python -m pytest bindings/python/tests

      - uses: actions/upload-artifact@v4
        with:
          name: dist-${{ matrix.os }}
          path: dist
