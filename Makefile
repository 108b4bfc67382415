PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LOWEST := build/lowest
REPORT := build/papers.html
# Narrow a run with, for example, TESTS=tests/symbolic or PAPERS=positive-energy.
TESTS ?=
PAPERS ?=

.PHONY: audit test test-long test-wheel test-installs test-lowest lint bench docs

audit: $(VENV)/.installed
	@mkdir -p $(dir $(REPORT))
	$(BIN)/lemmata papers $(PAPERS) --report $(REPORT)

test: $(VENV)/.installed-test
	$(BIN)/pytest -n auto --maxprocesses 4 $(TESTS)

test-long: $(VENV)/.installed-test
	HYPOTHESIS_PROFILE=long $(BIN)/pytest -n auto --slow $(TESTS)

test-wheel: | $(BIN)/python
	$(BIN)/python .ci/try_install.py wheel $(PAPERS)

test-installs: test-wheel
	$(BIN)/python .ci/try_install.py sdist $(PAPERS)
	$(BIN)/python .ci/try_install.py git $(PAPERS)

test-lowest: $(LOWEST)/.installed
	$(LOWEST)/bin/pytest -n auto --maxprocesses 4 $(TESTS)

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.installed-test
	$(BIN)/python -m benchmarks

docs: $(VENV)/.installed-docs
	$(BIN)/mkdocs build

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

$(VENV)/.installed-docs: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[docs]'
	@touch $@ $(VENV)/.installed

$(LOWEST)/.installed: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python .ci/lowest_versions.py > $(LOWEST)/versions.txt
	$(LOWEST)/bin/python -m pip install --quiet --requirement $(LOWEST)/versions.txt --editable .
	@touch $@
