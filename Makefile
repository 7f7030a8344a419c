PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
# Debian's Python, which sees the SageMath that apt installs.
STOCK_PYTHON ?= /usr/bin/python3
STOCK := .venv-stock
SEEDS ?= 150
PIP_FLAGS = --quiet
# The tests of one file share their systems and algebras, so they go to one process.
PYTEST = -m pytest -n auto --dist loadfile
DOCTEST = --force-lib --only-errors -p 2
WITH_EXAMPLES = $$(grep -rl --include='*.py' 'sage: ' sage_conformal)
# Each file runs in a fork, which then finds the package imported.
PRELOADED = -c 'import runpy, sage_conformal; runpy.run_module("sage.doctest", run_name="__main__")'

.PHONY: run test test-all test-stock test-install audit hunt storm lint doc notebook bench table

run: PIP_FLAGS =
run: $(VENV)/has-passagemath
	@echo "Starting Sage, and deriving the integrals of the A3 model ..."
	$(BIN)/python -m sage_conformal A3

test: $(VENV)/has-test
	$(BIN)/python $(PYTEST) -m 'not long'
	$(BIN)/python $(PRELOADED) $(DOCTEST) $(WITH_EXAMPLES)

test-all: test
	$(BIN)/python $(PYTEST) -m long --whole-algebras B4,F4,A4
	$(BIN)/python -m sage.doctest --long $(DOCTEST) $(WITH_EXAMPLES)

test-stock: $(STOCK)/ready
	$(STOCK)/bin/python $(PYTEST)
	PYTHONPATH="$(CURDIR):$$($(STOCK)/bin/python -c 'import site; print(site.getsitepackages()[0])')" \
	    /usr/bin/sage -t --long --optional=sage $(DOCTEST) sage_conformal

test-install:
	PYTHON=$(PYTHON) STOCK_PYTHON=$(STOCK_PYTHON) tests/install.sh

audit: $(VENV)/has-test
	$(BIN)/python $(PYTEST) --audit-rank 4

hunt: $(VENV)/has-test
	$(BIN)/python -m pytest -n auto --seeds $(SEEDS) -k test_differential

storm: $(VENV)/has-test
	$(BIN)/python tests/storm.py

lint: $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

doc: $(VENV)/has-doc
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/sphinx-build -W --keep-going -q doc doc/_build/html
	! grep -rE --include='*.html' '<(script|link)[^>]* (src|href)="(https?:)?//' doc/_build/html

# A notebook that exists already is left alone, with whatever was typed into it.
notebook: $(VENV)/has-notebook
	mkdir -p notebooks
	for source in doc/tutorials/*.md; do \
	    target="notebooks/$$(basename "$$source" .md).ipynb"; \
	    test -e "$$target" || $(BIN)/jupytext --from myst --to ipynb --output "$$target" "$$source"; \
	done
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/jupyter notebook notebooks $(JUPYTER_FLAGS)

bench: $(VENV)/has-passagemath
	$(BIN)/python benchmarks/run.py $(SECTIONS)

table: OVERVIEW = $(BIN)/python -m sage_conformal survey overview
table: $(VENV)/has-passagemath
	$(OVERVIEW) A2 A3 A4 B2 B3 B4 D4 F4 G2 H3 H4 'I2(5)' --max-order Infinity > doc/table.partial
	(echo; $(OVERVIEW) A5 A6 B5 B6 D5 D6 --max-order 8) >> doc/table.partial
	(echo; $(OVERVIEW) E6 E7 E8 --max-order 12) >> doc/table.partial
	mv doc/table.partial doc/table.txt

$(BIN)/python:
	@echo "Making a Python environment in $(VENV) ..."
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-%: pyproject.toml | $(BIN)/python
	@echo "Installing Sage and this package into $(VENV). The first time, that takes two to four"
	@echo "minutes: pip downloads the wheels, and is then silent while it unpacks them."
	$(BIN)/python -m pip install $(PIP_FLAGS) --editable '.[passagemath,$*]'
	touch $@

$(STOCK)/ready: pyproject.toml
	$(STOCK_PYTHON) -m venv --system-site-packages $(STOCK)
	$(STOCK)/bin/python -m pip install --quiet --editable '.[test]'
	touch $@
