# The front door. CMake does the building; see CMakePresets.json.

TRIVIUM := build/bin/trivium
VENV := build/venv

.PHONY: build demo test lint format bench bench-watdiv configure clean

build: configure
	cmake --build --preset release --target trivium

demo: build
	@cat examples/lineage/sources.rq
	$(TRIVIUM) query -d examples/lineage/data.ttl examples/lineage/sources.rq --format table

test: configure $(VENV)/test
	@scripts/install-packages test
	cmake --build --preset release
	ctest --preset release --verbose

lint: configure $(VENV)/lint $(VENV)/bench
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

bench-watdiv: build $(VENV)/bench
	$(VENV)/bin/python bench/watdiv.py $(BENCH)

configure:
	@scripts/install-packages build
	@test -f build/build.ninja -a -z "$(CMAKE_FLAGS)" || cmake --preset release $(CMAKE_FLAGS)

$(VENV)/%: scripts/requirements-%.txt
	@scripts/install-packages python
	@echo "Installing into $(VENV), from PyPI:" $$(cat $<)
	@test -x $(VENV)/bin/pip || python3 -m venv $(VENV)
	@$(VENV)/bin/pip install --quiet --disable-pip-version-check -r $<
	@touch $@

clean:
	rm -rf build build-debug
