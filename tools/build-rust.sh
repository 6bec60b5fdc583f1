#!/bin/sh
# Builds src/liblocsvar.a, for the Rust target in $1 if one is given. Run from src/.
#
# LOCSVAR_TARGET_DIR names a Cargo target directory to keep between builds. Without it the build
# directory is removed, whether or not the build succeeds.
set -e

PATH="$PATH:$HOME/.cargo/bin"
trap 'rm -rf rust/target' EXIT
trap 'exit 1' INT TERM
directory="${LOCSVAR_TARGET_DIR:-rust/target}"

cargo build --release --locked --package locsvar --manifest-path rust/Cargo.toml \
  --target-dir "$directory" ${1:+--target "$1"}
cp "$directory/${1:+$1/}release/liblocsvar.a" liblocsvar.a
