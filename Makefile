PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
REPORT := build/papers.html

.PHONY: audit test test-long lint bench

audit: $(VENV)/.installed
	@mkdir -p $(dir $(REPORT))
	$(BIN)/lemmata papers --report $(REPORT)

test: $(VENV)/.installed-test
	$(BIN)/pytest -n auto --maxprocesses 4

test-long: $(VENV)/.installed-test
	HYPOTHESIS_PROFILE=long $(BIN)/pytest -n auto

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.installed-test
	$(BIN)/python -m benchmarks

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Lemmata needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/.installed-test: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[test]'
	@touch $@ $(VENV)/.installed

$(VENV)/.installed-lint: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[test,lint]'
	@touch $@ $(VENV)/.installed $(VENV)/.installed-test
