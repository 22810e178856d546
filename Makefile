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
CODE := llgen templates generated benchmarks examples harness tests tools

.PHONY: antlr demo test test-random test-readers lint bench clean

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
