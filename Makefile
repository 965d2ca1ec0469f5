# Each target sets up what it needs. docs/development.md describes them.

PYTHON ?= python3
# What to do when FreeCAD or Xvfb is missing: "warn" or "fail".
IF_MISSING ?= warn
# How many tests run at once.
JOBS ?= 2
# Which tests run, as for pytest's -m. Empty means all.
CORE_MARKS ?= not slow
FREECAD_MARKS ?= not slow
GUI_MARKS ?= versioned
BIN = .venv/bin
IN_FREECAD = $(BIN)/python tests/run_in_freecad.py --if-missing $(IF_MISSING) --shards $(JOBS)
# On small matrices, and on a busy machine, BLAS threads cost far more than they give.
test test-core test-freecad test-gui: export OPENBLAS_NUM_THREADS = 1
DEMO = core/linkwright/examples/eccentric-bearing.toml

.PHONY: demo test test-all lint test-core test-install test-freecad test-gui bench record-release

demo: .venv/.ready
	$(BIN)/linkwright check $(DEMO)
	@$(BIN)/linkwright report $(DEMO) --out build/demo >/dev/null
	@echo
	@echo "The drawing is $(CURDIR)/build/demo/drawing.dxf; report.html beside it shows it too."

test: lint test-core test-install test-freecad test-gui

test-all:
	$(MAKE) test CORE_MARKS= FREECAD_MARKS= GUI_MARKS=

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test-core: .venv/.dev
	$(BIN)/pytest -q -n $(JOBS) --dist worksteal -m '$(CORE_MARKS)' tests/core

test-install: .venv/.dev
	.ci/install-packages git
	$(BIN)/pytest -q tests/install

test-freecad: .venv-freecad/.ready
	.ci/install-packages freecad-tests
	$(IN_FREECAD) -m '$(FREECAD_MARKS)'

test-gui: .venv-freecad/.ready
	.ci/install-packages freecad-tests
	$(IN_FREECAD) --gui -m '$(GUI_MARKS)'

record-release: export LINKWRIGHT_RECORD = 1
record-release: .venv/.dev .venv-freecad/.ready
	$(BIN)/pytest -q tests/core/test_released_*.py
	.ci/install-packages freecad-tests
	$(BIN)/python tests/run_in_freecad.py -q tests/freecad/test_released_workbench.py

bench: .venv-bench/.ready
	@failed=; for script in tests/benchmarks/bench_*.py; do \
		echo "== $$script"; OPENBLAS_NUM_THREADS=1 .venv-bench/bin/python $$script || failed="$$failed $$script"; \
	done; [ -z "$$failed" ] || { echo "Failed:$$failed"; exit 1; }

define make_venv
	.ci/install-packages python3-venv ca-certificates
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Linkwright needs Python 3.11 or newer; name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv --clear $(@D)
endef

.venv/.ready: pyproject.toml
	$(make_venv)
	$(BIN)/pip install -q -e .
	touch $@

.venv/.dev: .venv/.ready
	$(BIN)/pip install -q -e '.[dev]'
	touch $@

.venv-bench/.ready: pyproject.toml
	$(make_venv)
	$(@D)/bin/pip install -q -e '.[bench]'
	touch $@

# What the tests add to FreeCAD's own Python. Its numpy, scipy and matplotlib stay as they are,
# so ezdxf comes without its dependencies: matplotlib brings the rest of them.
.venv-freecad/.ready: .venv/.ready
	rm -rf $(@D)
	$(BIN)/pip install -q --target $(@D) --python-version 3.11 --only-binary :all: \
		pytest pytest-xdist hypothesis
	$(BIN)/pip install -q --target $(@D) --python-version 3.11 --only-binary :all: --no-deps \
		--upgrade ezdxf typing_extensions
	touch $@
