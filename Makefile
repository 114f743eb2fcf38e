PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
PYTEST = $(BIN)/pytest -q -n 3 --dist worksteal $(ARGS)
FORMS := desk planning messages situation logistics finance afteraction browser/test_plan.py
BROWSER := browser/test_desk.py browser/test_forms.py browser/test_second_thoughts.py
FILES := exchange importing ordering printing
PEOPLE := resources simulator upgrade browser/test_who_is_who.py

.PHONY: run test test-access test-browser test-camp test-faults test-files test-forms test-guards test-people test-postgres test-scale test-webkit test-screens simulate bench check browser

.PHONY: help dev assets docs format

# Options for the server go in ARGS, as in: make run ARGS="--port 8080"
run: .venv/.run ## Install what is needed, and start the server
	@echo "Starting the server. Press Ctrl+C to stop it."
	@$(BIN)/fieldapp serve $(ARGS)

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-14s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

# Its data is in .dev/, apart from any real incident's. Delete that folder to start afresh.
dev: .venv/.dev node_modules/.check ## Serve the practice incident, and restart when the source changes
	DATABASE_URL= FIELDAPP_DATA=.dev $(BIN)/watchfiles --ignore-paths $(CURDIR)/static/dist \
		'sh -c "npm run --silent build && exec $(BIN)/fieldapp demo $(ARGS)"' fieldapp templates static

assets: node_modules/.check ## Build static/dist from the scripts and the stylesheet
	npm run --silent build

format: .venv/.check node_modules/.check ## Lay out the code, and sort its imports
	$(BIN)/ruff check --quiet --select I --fix
	$(BIN)/ruff format
	npx biome check --write .

test: browser
	$(PYTEST) $(addprefix --ignore tests/,access camp faults postgres scale screens webkit $(FORMS) $(BROWSER) $(FILES) $(PEOPLE))

test-forms: browser
	$(PYTEST) $(addprefix tests/,$(FORMS))

test-browser: browser
	$(PYTEST) $(addprefix tests/,$(BROWSER))

test-files: browser
	$(PYTEST) $(addprefix tests/,$(FILES))

test-people: browser
	$(PYTEST) $(addprefix tests/,$(PEOPLE))

test-access: .venv/.test
	$(PYTEST) tests/access

test-camp: browser
	.ci/install certutil
	$(PYTEST) tests/camp

test-scale: browser
	$(PYTEST) tests/scale

test-faults: browser
	$(PYTEST) tests/faults

# This checks the tests themselves, so CI leaves it out.
test-guards: browser
	$(PYTEST) tests/faults/guards.py tests/simulator/guards.py

# As in: make simulate ARGS="--minutes 30". The hash seed lets a story replay exactly.
simulate: .venv/.test
	PYTHONHASHSEED=0 $(BIN)/python -m tests.simulator $(ARGS)

test-webkit: .venv/.test
	.ci/install webkit
	xvfb-run -a $(BIN)/pytest -q $(ARGS) tests/webkit

# With SCREENS=screens, this leaves a picture of every screen in that folder.
test-screens: browser
	$(PYTEST) tests/screens

# The server's side of the other suites, and what is only true of a shared database.
test-postgres: .venv/.test .venv/.postgres
	.ci/install postgres
	TEST_POSTGRES=1 $(PYTEST) $(addprefix --ignore tests/,camp faults screens webkit)

bench: browser .venv/.bench .venv/.postgres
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
