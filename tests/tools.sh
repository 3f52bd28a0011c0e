# shellcheck shell=bash
# Installs pinned tools into a cache folder outside the checkout. Source it from the project's root, then call the
# `need_*` functions: each installs its tools once and puts them on PATH.

cache=${CTLSTAR_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/ctlstar}

# once NAME INSTALLER [ARGUMENT…]: runs INSTALLER in the empty folder $cache/NAME, unless it has succeeded there.
once() {
  local folder=$cache/$1
  [[ -e $folder/.installed ]] && return
  echo "Installing $1 into $cache" >&2
  rm -rf "$folder"
  mkdir -p "$folder"
  (cd "$folder" && "${@:2}") >&2
  touch "$folder/.installed"
}

# debian_package COMMAND PACKAGE…: installs the packages unless COMMAND is on PATH.
debian_package() {
  command -v "$1" >/dev/null && return
  if [[ $EUID != 0 ]] || ! command -v apt-get >/dev/null; then
    echo "\`$1\` is not on PATH. Install it (on Debian: ${*:2}) and run this again." >&2
    return 1
  fi
  apt-get -o DPkg::Lock::Timeout=300 update -qq
  DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300 install -qq --no-install-recommends "${@:2}" >/dev/null
}

# crate_binary NAME VERSION
crate_binary() {
  once "$1-$2" cargo install --quiet --locked --debug --root . "$1" --version "$2"
  PATH=$cache/$1-$2/bin:$PATH
}

# conda_package NAME VERSION: installs it into $cache/NAME-VERSION/env.
conda_package() {
  if ! command -v micromamba >/dev/null; then
    echo "$1 $2 comes from conda-forge. Put \`micromamba\` on PATH and run this again." >&2
    return 1
  fi
  once "$1-$2" micromamba create --yes --quiet --prefix "$cache/$1-$2/env" --channel conda-forge "$1=$2"
}

install_python_tools() {
  python3 -m venv . && bin/pip install --quiet --disable-pip-version-check --requirement "$1"
}

# A Python with Spot and matplotlib, and the linters for Python and the shell.
need_python() {
  local name
  name=python-$(cksum <tests/requirements.txt | cut -d' ' -f1)
  once "$name" install_python_tools "$PWD/tests/requirements.txt"
  PATH=$cache/$name/bin:$PATH
}

# The tools that must accept what we export.
need_hardware_tools() {
  debian_package dot graphviz
  debian_package iverilog iverilog
  debian_package verilator verilator
  debian_package yosys yosys
  debian_package berkeley-abc berkeley-abc
}

# A parser of Structured Text.
install_blark() {
  python3 -m venv . && bin/pip install --quiet --disable-pip-version-check "blark==$1"
}

# The compilers that must accept the code that we generate. Clang's sanitizers are a package of their own.
need_compilers() {
  debian_package make make
  debian_package gcc gcc
  debian_package g++ g++
  debian_package clang clang libclang-rt-dev
  debian_package avr-gcc gcc-avr avr-libc
  once blark-0.8.3 install_blark 0.8.3
  PATH=$PATH:$cache/blark-0.8.3/bin
}

# build_ctlstar PROFILE: builds the binary and names it in $CTLSTAR.
build_ctlstar() {
  CTLSTAR=$(cargo build --locked --bin ctlstar --message-format json-render-diagnostics --profile "$1" |
    sed -n 's/.*"executable":"\([^"]*\)".*/\1/p')
  export CTLSTAR
}
