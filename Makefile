# Each target makes the virtual environment that it needs, under .venvs/.
# For another interpreter: make test PYTHON=python3.13

PYTHON ?= python3
WORKERS ?= 2

# Many tests start llgen afresh, which is several times slower without its bytecode.
unexport PYTHONDONTWRITEBYTECODE

VERSION := $(shell "$(PYTHON)" -c 'import sys; v = sys.version_info; print("%d.%d" % v[:2] if v >= (3, 11) else "")')
ifeq ($(VERSION),)
$(error llgen needs Python 3.11 or later; name one with PYTHON=...)
endif

DEMO := .venvs/demo-$(VERSION)
TEST := .venvs/test-$(VERSION)
READERS := .venvs/readers-$(VERSION)
BENCH := .venvs/bench-$(VERSION)
JAR := .venvs/antlr
PYODIDE := .venvs/pyodide
CONDA_3_9 := .venvs/python-3.9
CODE := llgen templates generated benchmarks examples harness tests tools

.PHONY: antlr demo test test-random test-readers test-on test-oldest test-pyodide lint bench clean

demo: $(DEMO)/ready
	$(DEMO)/bin/llgen generate grammars/json.llg -o build/demo/json_parser.py --force
	$(DEMO)/bin/python -I -S build/demo/json_parser.py $(firstword $(sort $(wildcard grammars/samples/json/*)))

test: $(TEST)/ready
	$(TEST)/bin/python -m pytest -n $(WORKERS) --dist loadgroup -ra $(ARGS)

# The tests on random grammars, with ten times as many as `make test` has time for.
test-random: $(TEST)/ready
	LLGEN_GRAMMARS=1000 LLGEN_LARK_GRAMMARS=1000 $(TEST)/bin/python -m pytest -n $(WORKERS) -ra tests/*/test_random_*.py $(ARGS)

# The tests that depend most on the interpreter's `re`, in a small environment.
test-readers: $(READERS)/ready
	$(READERS)/bin/python -m pytest -n $(WORKERS) -ra tests/notations tests/regex tests/lexing tests/compatibility $(ARGS)

# The tests of generated modules, on an interpreter that need not be able to run llgen:
# make test-on OTHER=pypy3. FLAGS may have --quick and --shared-runtime.
ifdef OTHER
OTHER_TEST := .venvs/on-$(shell "$(OTHER)" -c 'import sys; print(sys.implementation.cache_tag + getattr(sys, "abiflags", ""))')

test-on: $(TEST)/ready $(OTHER_TEST)/ready
	$(TEST)/bin/python -m tests.other_pythons $(FLAGS) $(OTHER_TEST)/bin/python -ra $(ARGS)

$(OTHER_TEST)/ready:
	"$(OTHER)" -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check pytest lark "tomli; python_version < '3.11'"
	touch $@
else
test-on:
	$(error name an interpreter, as in: make test-on OTHER=pypy3)
endif

# A quick set of those on Python 3.9, which micromamba fetches if the machine has none.
test-oldest:
	@for python in python3.9 $(HOME)/.pyenv/versions/3.9*/bin/python $(CONDA_3_9)/bin/python; do \
	    "$$python" -c "import ensurepip" 2>/dev/null && exec $(MAKE) test-on OTHER="$$python" FLAGS=--quick; \
	done; \
	micromamba create --yes --quiet --prefix "$(CURDIR)/$(CONDA_3_9)" --channel conda-forge python=3.9 && \
	$(MAKE) test-on OTHER=$(CONDA_3_9)/bin/python FLAGS=--quick

# The bundled parsers in Pyodide. It needs npm.
test-pyodide: $(PYODIDE)/node_modules
	node tests/other_pythons/pyodide.mjs $(PYODIDE) tests/other_pythons/without_pytest.py

$(PYODIDE)/node_modules:
	npm install --silent --prefix $(PYODIDE) pyodide

# ANTLR itself, which the tests and benchmarks compare with. It needs npm, and Java 17 to run.
antlr: $(JAR)/package

$(JAR)/package:
	mkdir -p $(JAR)
	cd $(JAR) && tar xzf "$$(npm pack --silent antlr4ng-cli@2.0.0)"

lint: $(TEST)/ready
	$(TEST)/bin/ruff check $(CODE)
	$(TEST)/bin/black --check $(CODE)
	$(TEST)/bin/mypy --strict
	$(TEST)/bin/lint-imports
	$(TEST)/bin/llgen generate --check

bench: $(BENCH)/ready
	$(BENCH)/bin/python -m benchmarks $(ARGS)

clean:
	rm -rf .venvs build dist

$(TEST)/ready: EXTRAS := [test]
$(READERS)/ready: TOOLS := pytest pytest-xdist
$(BENCH)/ready: EXTRAS := [bench]

.venvs/%/ready: pyproject.toml
	"$(PYTHON)" -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --editable ".$(EXTRAS)" $(TOOLS)
	touch $@
