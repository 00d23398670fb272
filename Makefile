PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

.PHONY: demo test test-slow lint bench notebooks setup

demo: $(READY)
	$(BIN)/fcp-orpar solve examples/queens.pl -g 'queens(8, Qs)' -n 3
	$(BIN)/fcp-orpar solve examples/queens.pl -g 'queens(11, Qs)' --count

# ARGS goes to the tool: make test ARGS='-k tables', make bench ARGS='workloads --quick'.
test: $(READY)
	$(PYTEST) -m 'not slow' $(ARGS)

test-slow: $(READY)
	$(PYTEST) -m slow $(ARGS)

lint: $(READY)
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy --strict

bench: $(READY)
	$(BIN)/python -m benchmarks $(ARGS)

# Runs them at full size, and writes their outputs in place.
notebooks: $(READY)
	$(BIN)/python notebooks/execute.py $(ARGS)

setup: $(READY)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: name one with make PYTHON=...")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

$(READY): pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	$(BIN)/python -m compileall -q fcp_orpar
	touch $@
