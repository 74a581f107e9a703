PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: example test test-lowest lint examples

example: $(VENV)/.installed
	$(BIN)/reportgen build example_experiments/pendulum.yaml -o build/pendulum.pdf

test: $(VENV)/.dev-installed
	$(BIN)/pytest -n auto

# With the oldest version of each dependency that pyproject.toml allows. Those use what their own dependencies deprecate.
test-lowest:
	$(PYTHON) -m venv build/lowest
	$(PYTHON) .ci/lowest.py > build/lowest/pins.txt
	build/lowest/bin/pip install --quiet --disable-pip-version-check --constraint build/lowest/pins.txt -e '.[dev]'
	build/lowest/bin/pytest -n auto -W ignore::DeprecationWarning

lint: $(VENV)/.dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

examples: $(VENV)/.installed
	$(BIN)/reportgen build example_experiments/*.yaml -o build/pdf --format pdf --strict
	$(BIN)/reportgen build example_experiments/*.yaml -o build/html --format html --strict
	$(BIN)/reportgen build example_experiments/*.yaml -o build/word --format docx --strict

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check -e .
	touch $@

$(VENV)/.dev-installed: $(VENV)/.installed
	$(BIN)/pip install --quiet --disable-pip-version-check -e '.[dev]'
	touch $@
