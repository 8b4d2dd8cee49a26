PYTHON ?= python3
VENV ?= .venv
BASE ?= HEAD
BIN := $(VENV)/bin
PYTEST := $(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

.PHONY: report publish publish-timings test test-quick test-without-data lint docs bench-check bench-smoke dev peers

report: $(VENV)/.installed
	$(BIN)/rpbench run

# The folder reports/, the stored scores, and the numbers that the pages quote from them.
# It resumes if stopped; see docs/architecture.md.
publish: dev peers
	$(BIN)/rpbench run --config-name published
	$(BIN)/rpbench report runs/paper --publish reports
	$(BIN)/python -m rpbench.runner.stored_scores runs/paper
	-$(BIN)/python docs/results.py

# The folder reports/timings/. It needs a machine with nothing else to do.
publish-timings: dev peers
	-$(BIN)/pip install --quiet --no-deps apxchol
	$(BIN)/rpbench run --config-name published_timings
	$(BIN)/rpbench report runs/timings --publish reports/timings
	$(BIN)/python docs/results.py

test: dev
	$(PYTEST)

test-quick: dev
	$(PYTEST) -m 'not slow'

# What a fresh clone sees, for a machine that has the real networks.
test-without-data: dev
	env -u RPBENCH_DATA -u RPBENCH_NO_SKIPS $(PYTEST) -m data

docs: dev
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build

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
	$(BIN)/pip install --quiet --no-deps netrd bctpy

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.installed
