# shellcheck shell=bash
# shellcheck disable=SC2034  # the scripts that source this read its variables
# The platforms that we publish for, and the pinned tools that build for them. Source it from the project's root.

source tests/tools.sh

platforms=(linux-x64 linux-arm64 win32-x64 darwin-arm64 darwin-x64)

# describe PLATFORM: sets Rust's $target, Zig's $zig_target, the $wheel_tag and the binary's $file.
describe() {
  file=ctlstar
  case $1 in
    linux-x64) target=x86_64-unknown-linux-gnu wheel_tag=manylinux_2_17_x86_64.manylinux2014_x86_64 ;;
    linux-arm64) target=aarch64-unknown-linux-gnu wheel_tag=manylinux_2_17_aarch64.manylinux2014_aarch64 ;;
    win32-x64) target=x86_64-pc-windows-gnullvm wheel_tag=win_amd64 file=ctlstar.exe ;;
    # The pinned Zig links for macOS 13 and later.
    darwin-arm64) target=aarch64-apple-darwin wheel_tag=macosx_13_0_arm64 ;;
    darwin-x64) target=x86_64-apple-darwin wheel_tag=macosx_13_0_x86_64 ;;
    *) echo "There is no platform \`$1\`. Choose from: ${platforms[*]}." >&2; return 2 ;;
  esac
  zig_target=${target/%linux-gnu/linux-gnu.2.17}
}

install_zig() {
  python3 -m venv .
  bin/pip install --quiet --disable-pip-version-check ziglang==0.15.2 cargo-zigbuild==0.24.1
}

# Zig compiles the SAT solver and links, with each system's C and C++ libraries.
need_zig() {
  local folder=zig-0.15.2-zigbuild-0.24.1
  once $folder install_zig
  zigbuild=$cache/$folder/bin/cargo-zigbuild
  export CARGO_ZIGBUILD_PYTHON_PATH=$cache/$folder/bin/python
  zig_libraries=$(echo "$cache/$folder"/lib/python*/site-packages/ziglang/lib)
}

# Has cargo build the standard library from its sources: conda-forge's if micromamba is here, and else rustup's.
build_standard_library() {
  export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std
  if ! command -v micromamba >/dev/null; then
    rustup component add rust-src
    return
  fi
  local version
  version=$(rustc --version | cut -d' ' -f2)
  conda_package rust-src "$version"
  # Cargo has no other way to name the sources, short of writing into the toolchain.
  export __CARGO_TESTS_ONLY_SRC_ROOT=$cache/rust-src-$version/env/lib/rustlib/src/rust/library
}

# need_standard_library TARGET: takes it from rustup, or else builds it.
need_standard_library() {
  [[ -d $(rustc --print target-libdir --target "$1") ]] || rustup target add "$1" || build_standard_library
}
