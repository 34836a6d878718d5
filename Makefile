PYTHON ?= python3
BIN := .venv/bin

.PHONY: play test check bench

play: .venv/installed
	$(BIN)/simsoccer play $(ARGS)

test: .venv/installed-dev
	$(BIN)/pytest -n auto --maxprocesses 4 $(ARGS)

check: .venv/installed-dev node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	node_modules/.bin/tsc
	node_modules/.bin/biome ci --error-on-warnings

bench: .venv/installed
	$(BIN)/python benchmarks/speed.py

node_modules/installed: package.json
	@command -v npm >/dev/null || { echo "Checking the browser's page needs Node.js 18 or later, with npm."; exit 1; }
	npm install --no-package-lock --no-audit --no-fund --ignore-scripts --loglevel error
	touch $@

$(BIN)/pip:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "simsoccer needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	@echo "Installing simsoccer into .venv; this takes a minute, once."
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	@echo "Installing simsoccer and its test tools into .venv; this takes a minute, once."
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	$(BIN)/pip install --quiet --disable-pip-version-check --only-binary :all: 'qi>=3.1.5' \
		|| echo "qi has no wheel for this Python, so the Nao's tests will be skipped."
	touch $@ .venv/installed
