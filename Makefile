# Each target sets up what it needs in .venv.
PYTHON ?= python3
EXTRAS ?= test
FUZZ_SECONDS ?= 600
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

BUILD_INPUTS := pyproject.toml CMakeLists.txt $(shell find engine ofx_plugin -type f) \
	$(wildcard pytoolkit/screenmatch/method/builtin/*.toml)
CXX_FILES = $(shell git ls-files '*.cpp' '*.hpp' '*.h')
pytest = OPENBLAS_NUM_THREADS=1 $(1)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

.PHONY: spec demo test test-floors lint format bench sanitize fuzz bundles cross-test clean

demo: .venv/installed
	$(BIN)/screenmatch demo demo --overwrite

test: .venv/installed-$(EXTRAS)
	$(call pytest,$(BIN))

# The tests again, with each dependency at the oldest release that pyproject.toml allows.
test-floors: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python build/floors
	$(BIN)/uv pip install --quiet --python build/floors --resolution lowest-direct --editable '.[test]'
	$(call pytest,build/floors/bin)

# Needs Node 18.18 or later as well.
lint: .venv/installed-test,lint node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint
	$(BIN)/clang-format --dry-run --Werror $(CXX_FILES)
	$(BIN)/cmake -S . -B build/lint -G Ninja --log-level=WARNING -DCMAKE_EXPORT_COMPILE_COMMANDS=ON \
		-DSCREENMATCH_PYTHON=ON -DSCREENMATCH_TEST_HOST=ON \
		-DPython_EXECUTABLE=$(CURDIR)/$(BIN)/python -Dpybind11_DIR="$$($(BIN)/python -m pybind11 --cmakedir)"
	sed -i.gcc 's/ -fsched-pressure//' build/lint/compile_commands.json  # GCC's alone
	git ls-files '*.cpp' | xargs -n 1 -P $$(getconf _NPROCESSORS_ONLN) $(BIN)/clang-tidy --quiet -p build/lint

# The header is committed, so that plain CMake needs no Python.
spec: .venv/installed
	$(BIN)/python -m screenmatch.spec.header >engine/include/screenmatch/spec.hpp

format: .venv/installed-test,lint node_modules
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .
	npm run --silent format
	$(BIN)/clang-format -i $(CXX_FILES)

bench: .venv/installed-bench
	for name in engine plugin footage pipe delivery shots views working_spaces luts dctl shader fitting appearance; do \
		$(BIN)/python benchmarks/$$name.py || exit; \
	done

sanitize: sanitize-address,undefined sanitize-thread

sanitize-%: .venv/installed-test
	$(BIN)/cmake -S . -B build/$@ -G Ninja -DSCREENMATCH_TEST_HOST=ON -DSCREENMATCH_SANITIZE=$*
	$(BIN)/cmake --build build/$@
	build/$@/engine_contracts
	SCREENMATCH_TEST_HOST="'$(CURDIR)/build/$@/test_host'" \
		SCREENMATCH_TEST_PLUGIN="$(CURDIR)/$$(echo build/$@/*.bundle/Contents/*/*.ofx)" \
		$(BIN)/pytest tests/ofx_plugin

# Needs Clang with libFuzzer.
fuzz: .venv/installed-test
	$(BIN)/cmake -S . -B build/fuzz -G Ninja -DCMAKE_CXX_COMPILER=clang++ -DSCREENMATCH_FUZZ=ON \
		-DSCREENMATCH_SANITIZE=address,undefined
	$(BIN)/cmake --build build/fuzz --target fuzz_model_file
	mkdir -p build/fuzz/corpus
	build/fuzz/fuzz_model_file -max_total_time=$(FUZZ_SECONDS) -artifact_prefix=build/fuzz/ \
		build/fuzz/corpus tests/ofx_plugin/data pytoolkit/screenmatch/method/builtin

bundles: .venv/installed-release
	$(BIN)/python release/bundles.py

# Needs Wine and QEMU: see release/cross_test.py.
cross-test: bundles .venv/installed-test
	$(BIN)/python release/cross_test.py

clean:
	rm -rf .venv build demo dist node_modules

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: $(BUILD_INPUTS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/installed-%: $(BUILD_INPUTS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@ .venv/installed

node_modules: package-lock.json
	npm ci --no-audit --no-fund
	touch $@
