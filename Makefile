PYTHON ?= python3
VENV ?= .venv
BASE ?= HEAD
BIN := $(VENV)/bin

.PHONY: report test lint bench-check bench-smoke dev peers

report: $(VENV)/.installed
	$(BIN)/rpbench run

test: dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench-check: $(VENV)/.installed
	$(BIN)/python -m benchmarks.gate --base '$(BASE)' --output bench-check.md

bench-smoke: $(VENV)/.installed
	$(BIN)/python -m benchmarks.gate

dev: $(VENV)/.dev

# netrd pins an old Sphinx that it does not need to run.
peers: $(VENV)/.installed
	$(BIN)/pip install --quiet --editable '.[peers]'
	$(BIN)/pip install --quiet --no-deps netrd

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.dev: $(VENV)/.installed
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
