PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable

# Tests and benchmarks start many processes; without cached bytecode each would compile the package anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint schemas benchmark

demo: .venv/has-product
	@$(BIN)/gridbill demo

test: .venv/has-tools
	$(BIN)/pytest --numprocesses 3 --dist worksteal

lint: .venv/has-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

schemas: .venv/has-product
	$(BIN)/python schemas/generate.py

benchmark: .venv/has-tools
	$(BIN)/python -m benchmarks

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "gridbill needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/has-product: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing gridbill into .venv (once) ..."
	@$(INSTALL) .
	@touch $@

.venv/has-tools: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing gridbill and its test tools into .venv (once) ..."
	@$(INSTALL) '.[test,lint]'
	@touch $@ .venv/has-product
