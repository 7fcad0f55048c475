PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
ROUNDS ?= 20
PYTEST = $(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder
# Libraries are compiled as they are first imported, which is quicker than compiling all of them at the install.
INSTALL = $(BIN)/python -m pip install --quiet --no-compile
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo demo-media serve quick test test-long fuzz lint generate bench yasgui viewer

# Each stamp stands for an install with one set of extras.
$(VENV)/.base: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q src
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.media: $(VENV)/.base
	$(INSTALL) --editable ".[$(subst .,,$(@F))]"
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
	$(PYTEST) -m "not slow and not long"

test: $(VENV)/.test
	$(PYTEST) -m "not long"

test-long: $(VENV)/.test
	$(PYTEST) -m long

# New inputs for the parsers each time, and ROUNDS times as many as the tests try.
fuzz: $(VENV)/.test
	BIANMU_FUZZ_SEED=$$(date +%s) BIANMU_FUZZ_ROUNDS=$(ROUNDS) $(BIN)/python -m pytest -n 2 tests/test_any_input.py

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
