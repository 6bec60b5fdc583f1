#!/bin/sh
# Builds src/liblocsvar.a, for the Rust target in $1 if one is given. Run from src/.
#
# LOCSVAR_TARGET_DIR names a Cargo target directory to keep between builds. Without it the build
# directory is removed, whether or not the build succeeds.
set -e

PATH="$PATH:$HOME/.cargo/bin"
trap 'rm -rf rust/target rust/vendor rust/cargo-home' EXIT
trap 'exit 1' INT TERM
directory="${LOCSVAR_TARGET_DIR:-rust/target}"
target=$1

# The tarball for CRAN, which allows two jobs, no network and no writing to the user's home.
set --
if [ -f rust/vendor.tar.xz ]; then
  xz -dc rust/vendor.tar.xz | tar -xf - -C rust
  mkdir -p rust/cargo-home
  printf '%s\n' '[source.crates-io]' 'replace-with = "vendored"' \
    '[source.vendored]' 'directory = "vendor"' > rust/cargo-home/config.toml
  export CARGO_HOME="$PWD/rust/cargo-home"
  set -- --offline --jobs 2
fi

cargo build --release --locked --package locsvar --manifest-path rust/Cargo.toml \
  --target-dir "$directory" ${target:+--target "$target"} "$@"
cp "$directory/${target:+$target/}release/liblocsvar.a" liblocsvar.a
