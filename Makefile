PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PIP = $(BIN)/python -m pip install --quiet --disable-pip-version-check
PLUGINS = $(wildcard plugins/runupsim-*)

.PHONY: demo test lint benchmark docs site

demo: $(VENV)/.product
	test -f $(VENV)/quake.toml || $(BIN)/runupsim init $(VENV)/quake.toml --example earthquake
	$(BIN)/runupsim run $(VENV)/quake.toml -o demo.nc
	$(BIN)/runupsim plot demo.nc -o demo.png
	$(BIN)/runupsim report demo.nc -o demo.html

test: $(VENV)/.tools
	$(BIN)/python -m pytest -q -n 2 --dist loadfile

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: $(VENV)/.product
	$(BIN)/python -m benchmarks

site: $(VENV)/.tools
	$(BIN)/mkdocs build --strict

# Remakes the model reference, the validation page's tables and every figure. Needs RUNUPSIM_DATA.
docs: $(VENV)/.tools
	$(BIN)/python -m validation

$(VENV)/.product: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(PIP) -e .
	touch $@

$(VENV)/.tools: $(VENV)/.product $(PLUGINS:%=%/pyproject.toml)
	$(PIP) -e '.[test]' $(PLUGINS:%=-e %)
	touch $@
