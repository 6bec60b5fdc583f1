#!/bin/sh
# Makes the directory $1 an environment with the conda-forge packages named after it, unless it is
# one already.
set -e

prefix=$1
shift
[ "$(cat "$prefix/requested" 2> /dev/null)" != "$*" ] || exit 0

command -v micromamba > /dev/null || {
  echo "micromamba is missing. This target takes its tools from conda-forge with it." >&2
  exit 1
}
echo "Installing from conda-forge: $*"
rm -rf "$prefix"
micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "$@"
echo "$*" > "$prefix/requested"
