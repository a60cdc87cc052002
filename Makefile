# Each target installs what it needs into .venv first.
PYTHON ?= python3
BIN := .venv/bin
FUZZ_SECONDS ?= 600
DEVICE_CODE := $(shell find firmware boards/pico boards/esp32s3 -name '*.py')

.PHONY: demo test lint check-install test-rp2040 test-power-cuts test-mishaps benchmarks bench fuzz

demo: .venv/.with-micropython
	$(BIN)/thermocal demo fridge

test: .venv/.with-test
	$(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist worksteal

lint: .venv/.with-lint .venv/.with-stubs
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --explicit-package-bases boards/sim
	for part in firmware boards/pico boards/esp32s3; do $(BIN)/mypy --config-file $$part/mypy.ini || exit 1; done
	@for file in $(DEVICE_CODE); do $(BIN)/mpy-cross -o /dev/null $$file || exit 1; done; echo "mpy-cross: ok"

check-install:
	PYTHON=$(PYTHON) bash .ci/check-install

# The long runs.

test-rp2040: .venv/.with-test
	$(BIN)/pytest tests/embedded --port rp2040:// -s

test-power-cuts: .venv/.with-test
	THERMOCAL_POWER_CUTS=1000 $(BIN)/pytest tests/firmware -k power_cuts -s

test-mishaps: .venv/.with-test
	$(BIN)/python -m tests.mishaps.run

# `bench` is this target's released name.
benchmarks bench: .venv/.with-benchmarks
	$(BIN)/python -m benchmarks.run $(ONLY)

fuzz: .venv/.with-test .venv/.with-fuzz
	for parser in firmware_frames frames tcal; do $(BIN)/python fuzz/$$parser.py -max_total_time=$(FUZZ_SECONDS) || exit 1; done
	mkdir -p build/corpus
	$(BIN)/python fuzz/table.py -max_total_time=$(FUZZ_SECONDS) build/corpus tests/exports/data

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# The stubs shadow the standard library, so they stay out of site-packages.
.venv/.with-stubs: Makefile | $(BIN)/pip
	$(BIN)/pip install -q --upgrade --target .venv/micropython-stubs 'micropython-rp2-stubs>=1.29,<1.30'
	$(BIN)/pip install -q --upgrade --target .venv/micropython-esp32-stubs 'micropython-esp32-stubs>=1.29,<1.30'
	touch $@

.venv/.with-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e '.[$*]'
	touch $@
