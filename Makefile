export PATH := $(PATH):$(HOME)/.cargo/bin
CARGO = cd src/rust && cargo
# The release build's dependencies are reused; only our own code is rebuilt, with its checks on.
CHECKED = --config profile.release.package.clustrust-core.debug-assertions=true \
	--config profile.release.package.clustrust-core.overflow-checks=true
TARBALL = clustrust_$(shell sed -n 's/^Version: //p' DESCRIPTION).tar.gz

.PHONY: demo picture test test-rust test-r platforms lint quality bench growth limits docs site dist check install
.NOTPARALLEL:

demo: install
	Rscript inst/examples/quakes.R demo-output

picture: demo
	cp demo-output/clusters.png man/figures/

test: install test-rust test-r

# TESTS picks those with this in their names, as in: make test-rust TESTS=affinity
test-rust:
	$(CARGO) test --release --locked --workspace --quiet $(CHECKED) -- $(TESTS)

test-r: install
	tools/setup.sh suggests chromium
	cd tests && NOT_CRAN=true Rscript testthat.R

# ONLY picks platforms, as in: make platforms ONLY="arm windows"
platforms:
	@tools/platforms.sh $(ONLY)

lint: install
	tools/setup.sh suggests lintr codetools clippy
	$(CARGO) fmt --all --check
	$(CARGO) check --locked --workspace --quiet
	$(CARGO) clippy --locked --workspace --all-targets --quiet -- -D warnings
	Rscript tools/lint.R

# DATA names a folder of labelled sets, as in: make quality DATA=../clustering-data-v1
quality: install
	tools/setup.sh suggests mlbench palmerpenguins dbscan
	Rscript bench/quality.R $(if $(DATA),"$(DATA)")

# ROWS picks workloads, as in: make bench ROWS="C1 C2"
bench: install
	tools/setup.sh suggests mlbench dbscan fashion-mnist
	Rscript bench/run.R $(ROWS)

growth: install
	Rscript bench/growth.R $(ROWS)

limits:
	rustc --edition 2024 -O -C target-cpu=native -C target-feature=-prefer-256-bit \
		--out-dir src/rust/target bench/limits.rs
	src/rust/target/limits

docs: install
	tools/setup.sh suggests roxygen2 pkgload
	Rscript tools/document.R
	Rscript tools/authors.R
	R CMD INSTALL .

site: install
	tools/setup.sh suggests pkgdown
	Rscript -e 'pkgdown::build_site(install = FALSE, preview = FALSE)'

dist: install
	tools/setup.sh suggests
	tools/dist.sh

check: dist
	tools/setup.sh checkers
	R CMD check --as-cran --no-manual $(TARBALL)

install:
	tools/setup.sh
	R CMD INSTALL .
