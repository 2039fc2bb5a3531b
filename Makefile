PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: install run test lint openapi bench studies

install: $(INSTALLED)

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Riada needs Python 3.11 or later: make PYTHON=python3.12")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

run: install
	$(BIN)/riada serve --examples $(ARGS)

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m riada.api.spec | cmp -s - openapi/openapi.json \
		|| { echo "openapi/openapi.json is stale: run make openapi"; exit 1; }

openapi: install
	$(BIN)/python -m riada.api.spec > openapi/openapi.json

bench: install
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[bench]'
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.regional --scaling
	$(BIN)/python -m benchmarks.batch_scaling
	$(BIN)/python -m benchmarks.load

studies: install
	$(BIN)/python -m benchmarks.coverage
	$(BIN)/python -m benchmarks.regional
	$(BIN)/python -m benchmarks.bulletin17c_agreement
	$(BIN)/python -m benchmarks.speed --memory
