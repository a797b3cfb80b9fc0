PYTHON ?= python3
PORT ?= 8000
EXAMPLES ?= 10
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo run test lint fuzz pages drill docs pictures

demo: $(VENV)/installed
	$(BIN)/praca serve --demo --port $(PORT)

run: $(VENV)/installed
	$(BIN)/praca serve --first-admin --port $(PORT)

test: $(VENV)/installed-dev
	$(BIN)/pytest -n 3 --dist worksteal $(ARGS)

fuzz: $(VENV)/installed-dev
	FUZZ_EXAMPLES=$(EXAMPLES) $(BIN)/pytest -s tests/fuzz $(ARGS)

pages: $(VENV)/installed-dev
	$(BIN)/python -m tests.browser.every_page $(ARGS)

drill: $(VENV)/installed
	$(BIN)/python -m tests.drill $(ARGS)

docs: $(VENV)/installed-dev
	$(BIN)/python -m doctools
	$(BIN)/python -m tests.growth.calculators.cases

pictures: $(VENV)/installed-dev
	$(BIN)/python -m doctools.pictures

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --explicit-package-bases benchmarks
	$(BIN)/lint-imports
	$(BIN)/django-admin makemigrations --check --dry-run --settings tests.settings --pythonpath .

$(VENV)/installed: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "PRACA needs Python 3.11 or later. Name one with: make PYTHON=python3.12 ...")'
	@# Made again by another Python, it would be left half of each.
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	@echo "Installing; the first time takes a minute or two."
	$(BIN)/pip install --quiet --no-compile --disable-pip-version-check -r requirements.txt -e .
	@touch $@

$(VENV)/installed-dev: $(VENV)/installed requirements-dev.txt
	$(BIN)/pip install --quiet --no-compile --disable-pip-version-check -r requirements-dev.txt
	@touch $@
