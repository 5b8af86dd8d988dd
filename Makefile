# The front door. CMake does the building; see CMakePresets.json.

TRIVIUM := build/bin/trivium
VENV := build/venv

.PHONY: build demo deb test test-address test-thread coverage fuzz lint format
.PHONY: bench bench-live bench-programs bench-python bench-server bench-spark bench-watdiv configure configure-python clean

build: configure
	cmake --build --preset release --target trivium trivium_library

demo: build
	@cat examples/lineage/sources.rq
	$(TRIVIUM) query -d examples/lineage/data.ttl examples/lineage/sources.rq --format table

deb: build
	@scripts/install-packages deb
	cpack --config build/CPackConfig.cmake

test: configure-python
	@scripts/install-packages test
	cmake --build --preset release
	ctest --preset release --verbose

# The instrumented builds; see docs/testing.md. TESTS is a pattern for the names of ctest's tests.
instrumented-%: build $(VENV)/test
	@scripts/install-packages test && scripts/install-packages instruments
	cmake --preset release -B build-$* -DTRIVIUM_INSTRUMENT=$* -DTRIVIUM_PYTHON_MODULE=ON
	cmake --build build-$*

test-address: TESTS = .
test-thread: TESTS = ^(formats|layers|exec|codegen|engine|api|queries|random|cli|repl|docs|store|network)$$
test-address test-thread: test-%: instrumented-%
	@rm -rf build-$*/findings && mkdir build-$*/findings
	ctest --test-dir build-$* --output-on-failure -R '$(TESTS)'; status=$$?; \
	  ! grep -rh '' build-$*/findings && exit $$status

coverage: instrumented-coverage
	@rm -rf build-coverage/profiles
	ctest --test-dir build-coverage --output-on-failure -R '$(or $(TESTS),.)'
	scripts/report-coverage build-coverage

FUZZ_SECONDS ?= 600
FUZZERS ?= queries documents facts store

# What a fuzzer has learnt stays in its corpus, and an input that fails lies beside that.
fuzz: instrumented-address
	set -e; for name in $(FUZZERS); do \
	  mkdir -p build-address/corpus/$$name; \
	  build-address/bin/fuzz_$$name -max_total_time=$(FUZZ_SECONDS) -max_len=2000 -timeout=30 \
	    -artifact_prefix=build-address/corpus/$$name- build-address/corpus/$$name \
	    tests/cases tests/fuzz/seeds examples; \
	done

lint: configure-python $(VENV)/lint $(VENV)/bench
	@scripts/install-packages lint
	cmake --build --preset release --target grammars
	$(VENV)/bin/python scripts/lint.py

format: $(VENV)/lint
	@scripts/install-packages lint
	$(VENV)/bin/python scripts/lint.py --format

# For instance: make bench BENCH="tc-dense reach --scale 2"
bench: build $(VENV)/bench
	@scripts/install-packages bench
	$(VENV)/bin/python bench/run.py $(BENCH)

# For instance: make bench-programs BENCH="my/programs --peer my/executables"
bench-programs: build $(VENV)/bench
	$(VENV)/bin/python bench/programs.py $(BENCH)

bench-python: configure-python
	cmake --build --preset release --target trivium_python
	PYTHONPATH=build/python:examples/frames $(VENV)/bin/python bench/library.py $(BENCH)

bench-live: configure-python
	cmake --build --preset release --target trivium_python
	PYTHONPATH=build/python $(VENV)/bin/python bench/live.py $(BENCH)

bench-spark: configure-python
	cmake --build --preset release --target trivium trivium_python
	PYTHONPATH=$(CURDIR)/build/python $(VENV)/bin/python bench/spark.py $(BENCH)

bench-server: build $(VENV)/bench
	$(VENV)/bin/python bench/server.py $(BENCH)

bench-watdiv: build $(VENV)/bench
	$(VENV)/bin/python bench/watdiv.py $(BENCH)

configure:
	@scripts/install-packages build
	@test -f build/build.ninja -a -z "$(CMAKE_FLAGS)" || cmake --preset release $(CMAKE_FLAGS)

configure-python: configure $(VENV)/test
	@grep -q TRIVIUM_PYTHON_MODULE:BOOL=ON build/CMakeCache.txt || \
	  cmake --preset release -DTRIVIUM_PYTHON_MODULE=ON

$(VENV)/%: scripts/requirements-%.txt
	@scripts/install-packages python
	@echo "Installing into $(VENV), from PyPI:" $$(cat $<)
	@test -x $(VENV)/bin/pip || python3 -m venv $(VENV)
	@$(VENV)/bin/pip install --quiet --disable-pip-version-check -r $<
	@touch $@

clean:
	rm -rf build build-address build-coverage build-debug build-thread build-wheel
