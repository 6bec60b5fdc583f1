#!/bin/sh
# Builds, in the directory $1, a source tarball that holds its Rust crates and so needs no network.
set -e

rm -rf "$1"
mkdir -p "$1/source"
tar -cf - --exclude=./.work --exclude=./.git --exclude=./src/rust/target . | tar -xf - -C "$1/source"
cd "$1/source"

# An installation runs no Rust tests, so their crates stay out. The other versions remain locked.
cargo fetch --quiet --locked --manifest-path src/rust/Cargo.toml
sed '/^\[dev-dependencies\]/,/^$/d' src/rust/core/Cargo.toml > core.toml
mv core.toml src/rust/core/Cargo.toml
rm -rf src/rust/core/tests
cargo vendor --quiet --offline --manifest-path src/rust/Cargo.toml src/rust/vendor > /dev/null
Rscript tools/crates.R src/rust/vendor
XZ_OPT=-9 tar -cJf src/rust/vendor.tar.xz -C src/rust vendor
rm -rf src/rust/vendor

cd ..
R CMD build source
Rscript -e 'file <- normalizePath(Sys.glob("locsvar_*.tar.gz"))' \
  -e 'cat(sprintf("%s has %.1f MB. CRAN asks for at most 10.\n", file, file.size(file) / 1e6))'
