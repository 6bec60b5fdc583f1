#!/bin/sh
# Installs those of the named packages that Debian, or a system built on it, has. Elsewhere it fails
# without a word, and the caller says what is missing.
set -e

[ -f /etc/debian_version ] && command -v apt-get > /dev/null || exit 1

apt_get() {
  set -- env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@"
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

echo "Installing with apt: $*"
# One unreachable source should not stop an install from the others.
apt_get update || true
available=
for package in "$@"; do
  if LC_ALL=C apt-cache policy "$package" | grep -q 'Candidate: [0-9]'; then
    available="$available $package"
  fi
done
apt_get install --yes --no-install-recommends $available > /dev/null
