PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
WORKERS ?= 3

.PHONY: run test check screens

# Options for the server go in ARGS, as in: make run ARGS="--port 8080"
run: .venv/.run
	$(BIN)/fieldapp serve $(ARGS)

test: .venv/.test
	.ci/install chromium
	$(BIN)/pytest -n $(WORKERS) $(ARGS)

check: .venv/.check node_modules/.check
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy
	npx biome check --error-on-warnings .
	npx tsc -p .
	npx tsc -p tsconfig.worker.json

# Leaves a picture of every screen in screens/.
screens:
	SCREENS=screens $(MAKE) test ARGS=tests/browser/test_screens.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fieldapp needs Python 3.11 or newer.")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e .
	@touch $@

.venv/.test .venv/.check: .venv/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[$*]'
	@touch $@

node_modules/.check: package.json
	.ci/install node
	npm install --no-package-lock --no-audit --no-fund
	@touch $@
