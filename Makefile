PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo demo-media serve quick test lint generate bench yasgui viewer

# Each stamp stands for an install with one set of extras.
$(VENV)/.base: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q src
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.media: $(VENV)/.base
	$(BIN)/python -m pip install --quiet --editable ".[$(subst .,,$(@F))]"
	touch $@

demo: $(VENV)/.base
	$(BIN)/bianmu load examples
	$(BIN)/bianmu query person-works --param name=古月

demo-media: $(VENV)/.media
	$(BIN)/python -m pip install --quiet pillow
	$(BIN)/python tools/media_example.py $(VENV)/film
	$(BIN)/bianmu load $(VENV)/film/records.txt
	$(BIN)/bianmu attach $(VENV)/film/media --public

serve: $(VENV)/.base
	$(BIN)/bianmu serve examples

quick: $(VENV)/.test
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile -m "not slow"

test: $(VENV)/.test
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

lint: $(VENV)/.test $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# A SPARQL client that one test points at the endpoint.
yasgui: $(VENV)/.base
	npm install --silent --no-package-lock --no-audit --no-fund --ignore-scripts --prefix $(VENV)/yasgui @zazuko/yasgui@4

# Universal Viewer, which one test gives a manifest. Its own bundle is enough, so its dependencies are not installed.
viewer: $(VENV)/.base
	mkdir -p $(VENV)/viewer
	cd $(VENV)/viewer && tar -xzf "$$(npm pack --silent universalviewer@4)"

generate: $(VENV)/.base
	$(BIN)/python tools/generate.py

bench: $(VENV)/.test
	$(BIN)/python -m benchmarks.run $(ARGS)
