#!/bin/sh
# Installs what the make target in $1 needs, or says what is missing.
set -e

# need PROGRAM DEBIAN_PACKAGE REMEDY
need() {
  command -v "$1" > /dev/null || sh tools/apt-install.sh "$2" || true
  command -v "$1" > /dev/null || { echo "$1 is missing. $3" >&2; exit 1; }
}

need_component() {
  cargo "$1" --version > /dev/null 2>&1 || rustup component add "$2" ||
    { echo "cargo $1 is missing. Install Rust's $2 component." >&2; exit 1; }
}

sh tools/check-rust.sh
need cc build-essential "Install a C compiler; on macOS, run 'xcode-select --install'."
# This target brings its own R.
[ "$1" = current ] || need Rscript r-base-dev "Install R from https://cran.r-project.org."

case "$1" in
  lint)
    need_component fmt rustfmt
    need_component clippy clippy
    ;;
  check | current)
    need pandoc pandoc "Install it from https://pandoc.org; the vignettes need it."
    need qpdf qpdf "Install it; R CMD check needs it."
    need checkbashisms devscripts "Install it; R CMD check needs it."
    ;;
  cran | site)
    need pandoc pandoc "Install it from https://pandoc.org; the vignettes need it."
    need xz xz-utils "Install it; the Rust crates are packed with it."
    ;;
  arm)
    need qemu-aarch64 qemu-user "Install QEMU's user-mode emulation."
    need aarch64-linux-gnu-gcc crossbuild-essential-arm64 "Install a C compiler for 64-bit Arm."
    ;;
  bench)
    need phc phcpack "Install PHCpack; the solver is timed against it."
    ;;
esac

case "$1" in
  current | arm) ;;
  *) Rscript tools/setup.R "$1" ;;
esac
