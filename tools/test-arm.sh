#!/bin/sh
# Runs the core's Rust tests for 64-bit Arm Linux under emulation, and type-checks the workspace for
# Apple's processors, all under the directory $1.
set -e

# A standard library serves one compiler only, and conda-forge has all three in this version.
version=1.94.0
linux=aarch64-unknown-linux-gnu
apple=aarch64-apple-darwin
sh tools/conda-environment.sh "$1/environment" \
  "rust=$version" "rust-std-$linux=$version" "rust-std-$apple=$version"

export PATH="$1/environment/bin:$PATH" CARGO_TARGET_DIR="$1/target"
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
cd src/rust
cargo check --release --locked --workspace --target "$apple"
cargo test --release --locked --package locsvar-core --target "$linux" -- --format terse
