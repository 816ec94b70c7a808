# Each target does its own set-up under build/. It needs Go, a C compiler and Python.

PYTHON ?= python3
FUZZ_TIME ?= 10m
LINT_VERSION := v2.15.0
TOOLS := build/tools/bin
SOURCES := pyproject.toml go.mod $(shell find core cmd internal pycore python serialization wasm plugins -type f \
	\( -name '*.go' -o -name '*.s' -o -name '*.py' \) -not -path 'python/tests/*' 2>/dev/null)

.PHONY: demo docs check test test-kernels test-platforms bench fuzz wheel wheels check-installs clean

demo: build/demo/installed
	build/demo/bin/graphgenpy demo

docs: $(TOOLS)/tox
	$(TOOLS)/tox run -e docs
	@echo "The manual is in $(CURDIR)/build/site/index.html"

check: $(TOOLS)/tox build/bin/golangci-lint
	$(TOOLS)/tox run -e lint,quick $(TOX)

test: $(TOOLS)/tox build/bin/golangci-lint
	$(TOOLS)/tox run $(TOX)

# qemu-aarch64 is in Debian's qemu-user.
test-kernels:
	go test ./core/internal/simd
	go test -tags purego ./core/internal/simd
	GOARCH=arm64 go test -exec qemu-aarch64 ./core/internal/simd

bench: bench-peers

bench-%: build/bench/installed
	PATH="$(CURDIR)/build/bench/bin:$$PATH" python -m benchmarks.$* $(ARGS)

fuzz: build/fuzzing/installed
	failed=; \
	for found in $$(grep -ro --include='*_test.go' '^func Fuzz[A-Za-z0-9_]*' . | sed 's|/[^/]*:func |:|'); do \
		go test -run '^$$' -fuzz "^$${found#*:}$$" -fuzztime $(FUZZ_TIME) $${found%:*} || failed="$$failed $$found"; \
	done; \
	build/fuzzing/bin/python python/tests/fuzz_readers.py --time $(FUZZ_TIME) || failed="$$failed fuzz_readers.py"; \
	test -z "$$failed" || { echo "These fuzz targets failed:$$failed" >&2; exit 1; }

wheel:
	go run ./cmd/graphgenpy-build wheel

wheels: $(TOOLS)/python-zig
	rm -f dist/*.whl
	PATH="$(CURDIR)/$(TOOLS):$$PATH" go run ./cmd/graphgenpy-build wheels

test-platforms: wheels
	PATH="$(CURDIR)/$(TOOLS):$$PATH" tox run -e platforms --installpkg dist/*-manylinux_2_17_x86_64.whl $(TOX)

check-installs: wheels
	PATH="$(CURDIR)/$(TOOLS):$$PATH" .ci/check-installs

clean:
	rm -rf build dist .tox python/graphgenpy/_lib

$(TOOLS)/tox:
	$(PYTHON) -m venv build/tools
	$(TOOLS)/python -m pip install --quiet --disable-pip-version-check tox tox-uv uv

# Zig compiles each platform's C library once for each folder that it is installed in, which takes minutes.
$(TOOLS)/python-zig: | $(TOOLS)/tox
	$(TOOLS)/uv pip install --quiet --python $(TOOLS)/python 'ziglang~=0.17.1'

build/bin/golangci-lint:
	GOBIN="$(CURDIR)/build/bin" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

build/demo/installed: PACKAGES = .
build/bench/installed: PACKAGES = '.[all]' --group bench --compile-bytecode
build/fuzzing/installed: PACKAGES = . openpyxl
build/demo/installed build/bench/installed build/fuzzing/installed: $(SOURCES) | $(TOOLS)/tox
	$(TOOLS)/uv venv --quiet --allow-existing --python $(TOOLS)/python $(@D)
	$(TOOLS)/uv pip install --quiet --python $(@D) --reinstall-package graphgenpy $(PACKAGES)
	touch $@
