#!/bin/sh
# Stops with a remedy unless Rust is there, is as new as DESCRIPTION asks, and can build for the
# target in $1, if one is given. Run from the package's root.

PATH="$PATH:$HOME/.cargo/bin"
needed=$(sed -n 's/.*rustc (>= \([0-9.]*\)).*/\1/p' DESCRIPTION)

refuse() {
  printf '\nlocsvar needs Rust %s or newer, %s.\n%s\n\n' "$needed" "$1" "$2" >&2
  exit 1
}

for program in cargo rustc; do
  command -v "$program" > /dev/null ||
    refuse "but $program was not found" "Install Rust from https://rustup.rs, restart R and try again."
done

version=$(rustc --version) ||
  refuse "but rustc does not run" "Run 'rustup default stable' and try again."
found=$(echo "$version" | sed -n 's/^rustc \([0-9.]*\).*/\1/p')
oldest=$(printf '%s\n%s\n' "$needed" "$found" | sort -t . -k 1,1n -k 2,2n -k 3,3n | head -n 1)
[ "$oldest" = "$needed" ] ||
  refuse "but this is $version" "Run 'rustup update stable', or install Rust from https://rustup.rs."

if [ -n "$1" ] && [ ! -d "$(rustc --print target-libdir --target "$1")" ]; then
  refuse "with the target $1" "Run 'rustup target add $1' and try again."
fi

echo "Using $version and $(cargo --version)"
