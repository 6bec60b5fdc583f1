#!/bin/sh
# Builds the package and checks it as CRAN would, in the directory $1. Errors and warnings fail.
set -e

rm -rf "$1"
mkdir -p "$1/source" "$1/cran/src/contrib" "$1/cran/web/packages"
# R CMD build would copy the scratch directory too before it reads .Rbuildignore.
tar -cf - --exclude=./.work --exclude=./.git --exclude=./src/rust/target . | tar -xf - -C "$1/source"
cd "$1"

# Nothing here needs a network: an empty repository stands in for CRAN.
: > cran/src/contrib/PACKAGES
Rscript -e 'saveRDS(cbind(Package = "", Maintainer = "")[0, ], "cran/web/packages/packages.rds")'
export R_CRAN_WEB="file://$PWD/cran" R_PROFILE_USER="$PWD/profile.R"
echo 'options(repos = c(CRAN = Sys.getenv("R_CRAN_WEB")))' > profile.R
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false
# Suggested packages that Debian lacks may be absent.
export _R_CHECK_FORCE_SUGGESTS_=false

R CMD build source
# The PDF manual would need LaTeX; the help pages are checked without it.
R CMD check --as-cran --no-manual locsvar_*.tar.gz
if grep -E '^Status: .*(ERROR|WARNING)' locsvar.Rcheck/00check.log > /dev/null; then
  echo "R CMD check gave a warning; see $1/locsvar.Rcheck/00check.log." >&2
  exit 1
fi
