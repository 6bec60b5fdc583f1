# Every target installs what it needs first. All scratch goes under .work/.
#
#   make demo          the New-Keynesian model: prints both solutions and draws the figure
#   make test          the Rust and R tests
#   make lint          rustfmt, clippy and lintr
#   make check         R CMD build and R CMD check --as-cran
#   make test-current  the R tests and that check with current R, from conda-forge
#   make test-arm      the core's Rust tests for 64-bit Arm, under emulation
#   make cran          a source tarball that installs without a network
#   make site          the pkgdown site
#   make bench         every benchmark, or with BENCH=name only bench/name.R

MAKEFLAGS += --no-print-directory
WORK := $(CURDIR)/.work

export LOCSVAR_TARGET_DIR ?= $(WORK)/target
export LOCSVAR_SHARED ?= $(CURDIR)/../shared
export CARGO_TARGET_DIR := $(LOCSVAR_TARGET_DIR)
export R_LIBS := $(WORK)/library$(if $(R_LIBS),:$(R_LIBS))
export PATH := $(PATH):$(HOME)/.cargo/bin
ifneq ($(shell locale charmap 2>/dev/null),UTF-8)
export LC_ALL := $(if $(filter Darwin,$(shell uname)),en_US.UTF-8,C.UTF-8)
endif

BENCH ?= $(filter-out helper%,$(basename $(notdir $(wildcard bench/*.R))))

.PHONY: demo test lint check test-current test-arm cran site bench clean
.NOTPARALLEL:

demo: install-demo
	@Rscript tools/demo.R "$(WORK)/demo.png"

test: install-test
	@Rscript tools/test.R

lint: install-lint
	cd src/rust && cargo fmt --all --check
	cd src/rust && cargo clippy --release --locked --all-targets -- -D warnings
	Rscript tools/lint.R

check: setup-check
	@sh tools/check.sh "$(WORK)/check"

test-current: setup-current
	@sh tools/test-current.sh "$(WORK)/current"

test-arm: setup-arm
	@sh tools/test-arm.sh "$(WORK)/arm"

cran: setup-cran
	@sh tools/cran.sh "$(WORK)/cran"

site: install-site
	@Rscript tools/site.R "$(WORK)/site"

bench: install-bench
	@for name in $(BENCH); do Rscript "bench/$$name.R" || exit 1; done

clean:
	rm -rf "$(WORK)"
	sh cleanup

setup-%:
	@mkdir -p "$(WORK)/library"
	@sh tools/setup.sh $*

install-%: setup-%
	@echo "Installing locsvar in .work/library. The first build takes a few minutes."
	@R CMD INSTALL --clean --library="$(WORK)/library" . > "$(WORK)/install.log" 2>&1 || \
	  { cat "$(WORK)/install.log"; exit 1; }
