PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
SOURCE := model properties search report cli

.PHONY: check test lint setup lock clean

check: .venv/.installed
	@$(BIN)/routeproof check --out out

test: setup
	$(BIN)/pytest -n auto --dist loadfile

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright --pythonpath $(BIN)/python $(SOURCE)

setup: .venv/.installed-all

# What the command itself runs, at the locked versions.
.venv/.installed: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "routeproof needs Python 3.11 or later: try make PYTHON=python3.11")'
	@echo "Installing into .venv; this happens once."
	@$(PYTHON) -m venv .venv
	@$(INSTALL) -c requirements.lock -e .
	@$(BIN)/python -m compileall -q $(SOURCE)
	@touch $@

# With every extra, which the tests and the linters need.
.venv/.installed-all: .venv/.installed
	@echo "Installing the extras into .venv; this happens once."
	@$(INSTALL) -r requirements.lock
	@touch $@

# Needs uv. This form of lock file names no package index, so it works behind any mirror.
lock:
	uv pip compile --quiet --universal --all-extras --python-version 3.11 --no-annotate \
		--custom-compile-command "make lock" pyproject.toml -o requirements.lock

clean:
	rm -rf .venv out build *.egg-info
