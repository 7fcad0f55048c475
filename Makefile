PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo serve quick test lint generate bench yasgui

# Each stamp stands for an install with one set of extras.
$(VENV)/.base: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q src
	touch $@

$(VENV)/.test $(VENV)/.lint: $(VENV)/.base
	$(BIN)/python -m pip install --quiet --editable ".[$(subst .,,$(@F))]"
	touch $@

demo: $(VENV)/.base
	$(BIN)/bianmu load examples
	$(BIN)/bianmu query person-works --param name=古月

serve: $(VENV)/.base
	$(BIN)/bianmu serve examples

quick: $(VENV)/.test
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile -m "not slow"

test: $(VENV)/.test
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile

lint: $(VENV)/.test $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# A SPARQL client that one test points at the endpoint.
yasgui: $(VENV)/.base
	npm install --silent --no-package-lock --no-audit --no-fund --ignore-scripts --prefix $(VENV)/yasgui @zazuko/yasgui@4

generate: $(VENV)/.base
	$(BIN)/python tools/generate.py

bench: $(VENV)/.test
	$(BIN)/python -m benchmarks.run $(ARGS)
