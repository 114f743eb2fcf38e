PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
# Options for pytest go in ARGS, as in: make test ARGS="-k demob". tests/support/suites.py says
# how a test gets the marker of its suite.
WORKERS := 3
PYTEST = $(BIN)/pytest -q -n $(WORKERS) --dist load --maxschedchunk 2 $(ARGS)
# The tests start hundreds of processes, and each would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-access test-browser test-camp test-faults test-files test-forms test-guards test-people test-postgres test-rest test-scale test-webkit test-screens simulate bench check browser

.PHONY: help dev assets docs format

# Options for the server go in ARGS, as in: make run ARGS="--port 8080"
run: .venv/.run ## Install what is needed, and start the server
	@echo "Starting the server. Press Ctrl+C to stop it."
	@$(BIN)/fieldapp serve $(ARGS)

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-14s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

# Its data is in .dev/, apart from any real incident's. Delete that folder to start afresh.
dev: .venv/.dev .venv/.test node_modules/.check ## Serve the practice incident, and restart when the source changes
	DATABASE_URL= FIELDAPP_DATA=.dev $(BIN)/watchfiles --ignore-paths $(CURDIR)/static/dist \
		'sh -c "npm run --silent build && exec $(BIN)/fieldapp demo $(ARGS)"' fieldapp templates static

assets: node_modules/.check ## Build static/dist from the scripts and the stylesheet
	npm run --silent build

docs: .venv/.run ## Generate docs/kinds.md and docs/fields.md from the forms
	$(BIN)/python -m fieldapp.site.reference.pages

format: .venv/.check node_modules/.check ## Lay out the code, and sort its imports
	$(BIN)/ruff check --quiet --select I --fix
	$(BIN)/ruff format
	npx biome check --write .

test: browser ## Run the core tests: the rules, the commands, and the four core forms in a browser
	$(PYTEST) -m core

# Many of these tests spend their time waiting, so one more worker keeps the cores busy.
test-rest: WORKERS := 4
test-rest: browser ## Run every other suite on SQLite, in one go
	.ci/install certutil
	.ci/install webkit
	xvfb-run -a $(PYTEST) -m "not core and not postgres"

test-forms: browser ## Test the desk forms, the plan and messages
	$(PYTEST) -m forms

test-browser: browser ## Test the board, dialogs and drafts in Chromium
	$(PYTEST) -m browser

test-files: browser ## Test imports, orders, PDFs, lists, backups and the incident package
	$(PYTEST) -m files

test-people: browser ## Test merges, hand-overs, head counts and the upgrade of released data
	$(PYTEST) -m people

test-access: .venv/.test ## Try every route and every kind of entry as every role
	$(PYTEST) -m access

test-camp: browser ## Test TLS, and phones on a camp's network
	.ci/install certutil
	$(PYTEST) -m camp

test-scale: browser ## Test counts of queries, sizes of downloads, and caches
	$(PYTEST) -m scale

test-faults: browser ## Test failures of the network, the phone and the server
	$(PYTEST) -m faults

# With SCREENS=screens, this leaves a picture of every screen in that folder.
test-screens: browser ## Test the accessibility and layout of every screen
	$(PYTEST) -m screens

test-webkit: .venv/.test ## Test the offline story in Safari's engine (Linux only)
	.ci/install webkit
	xvfb-run -a $(BIN)/pytest -q $(ARGS) -m webkit

test-postgres: .venv/.test .venv/.postgres ## Run each feature's queries on PostgreSQL, and two servers on one database
	.ci/install postgres
	TEST_POSTGRES=1 $(PYTEST) -m postgres

# This checks the tests themselves, so CI leaves it out.
test-guards: browser node_modules/.check ## Take each safeguard out of a copy of the code, and see its test fail
	$(PYTEST) tests/system/faults/guards.py tests/system/simulator/guards.py

# As in: make simulate ARGS="--minutes 30". The hash seed lets a story replay exactly.
simulate: .venv/.test ## Play random incidents, and check the record after each
	PYTHONHASHSEED=0 $(BIN)/python -m tests.system.simulator $(ARGS)

# As in: make play-windows WINDOWS_PYTHON="wine C:/Python312/python.exe". CI leaves it out.
.PHONY: play-windows
play-windows: .venv/.test ## Play set-up, the forms, printing, backup and restore on the Windows build of Python
	$(BIN)/python -m tests.system.windows.play $(WINDOWS_PYTHON)

bench: browser .venv/.bench .venv/.postgres ## Measure speed and memory
	.ci/install postgres
	$(BIN)/python -m tests.bench $(ARGS)

check: .venv/.check node_modules/.check ## Run the linters, the type checkers and the checks of layers and assets
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	npx biome check --error-on-warnings .
	npx tsc -p .
	npx tsc -p tsconfig.worker.json
	npx tsc -p tsconfig.build.json
	npm run --silent check-build

browser: .venv/.test
	.ci/install chromium

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fieldapp needs Python 3.11 or newer.")'
	@echo "Making a Python environment for fieldapp in .venv."
	@$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Downloading and installing fieldapp's libraries. This needs the internet, and takes about"
	@echo "a minute. It happens only the first time, and after an upgrade."
	@$(INSTALL) -e .
	@touch $@

.venv/.dev .venv/.test .venv/.check .venv/.postgres .venv/.bench: .venv/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[$*]'
	@touch $@

node_modules/.check: package.json
	.ci/install node
	npm install --no-package-lock --no-audit --no-fund
	@touch $@
