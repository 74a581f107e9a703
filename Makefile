PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: example test lint examples

example: $(VENV)/.installed
	$(BIN)/reportgen build example_experiments/pendulum.yaml -o build/pendulum.pdf

test: $(VENV)/.dev-installed
	$(BIN)/pytest -n auto

lint: $(VENV)/.dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

examples: $(VENV)/.installed
	$(BIN)/reportgen build example_experiments/*.yaml -o build/pdf --format pdf --strict
	$(BIN)/reportgen build example_experiments/*.yaml -o build/html --format html --strict

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check -e .
	touch $@

$(VENV)/.dev-installed: $(VENV)/.installed
	$(BIN)/pip install --quiet --disable-pip-version-check -e '.[dev]'
	touch $@
