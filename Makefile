# Every target sets up what it needs in .venv. PERSIST_PURE=1 skips the compiler.
PYTHON ?= python3
PACKAGE ?= .
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
SOURCES := pyproject.toml setup.py $(shell find src/persist build_support -name '*.py' -o -name '*.h')
PURE := $(filter-out 0,$(PERSIST_PURE))
INSTALLED := .venv/installed-pure-$(or $(PURE),0)
PYTEST := $(BIN)/python -m pytest -n auto
INTERPRETED := PYTHONPATH=$(CURDIR)/src
# Each of these packages must reach this share of its lines and branches.
COVERED := containers nested history
LEAST_COVERAGE := 97

.PHONY: demo test test-interpreted coverage lint lint-examples docs bench clean

demo: $(INSTALLED)
	@echo "Running examples/demo.py."
	@$(BIN)/python examples/demo.py

test: $(INSTALLED) .venv/group-test
	$(PYTEST) $(ONLY)

test-interpreted: $(INSTALLED) .venv/group-test
	$(INTERPRETED) $(PYTEST) $(ONLY)

coverage: $(INSTALLED) .venv/group-coverage
	$(INTERPRETED) $(PYTEST) -m "not no_cover" --cov --cov-report=term \
	  --cov-report=html:build/coverage/html $(ONLY)
	@status=0; for package in $(COVERED); do \
	  printf 'persist.%s, percent of lines and branches run: ' $$package; \
	  $(BIN)/coverage report --include="*/persist/$$package/*" --format=total \
	    --fail-under=$(LEAST_COVERAGE) || status=1; \
	done; exit $$status

lint: $(INSTALLED) .venv/group-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict src

lint-examples: $(INSTALLED) .venv/group-lint .venv/group-examples
	$(BIN)/mypy --strict --explicit-package-bases examples/editor examples/service.py

# The site reads the source, so it needs no build. ruff lays out the signatures.
docs: .venv/group-docs
	PATH="$(CURDIR)/$(BIN):$$PATH" zensical build --clean --strict
	@echo "To read it, with search: $(PYTHON) -m http.server --bind 127.0.0.1 --directory build/site"

bench: $(INSTALLED) .venv/group-bench
	$(BIN)/python -m benchmarks --write docs/reference/benchmarks.md $(ONLY)

clean:
	rm -rf .venv .cache build dist src/*.egg-info

.venv/created:
	@echo "Making a virtual environment in .venv."
	@$(PYTHON) -m venv .venv
	@$(PIP) 'pip>=25.1'
	@touch $@

.PRECIOUS: .venv/group-%
.venv/group-%: pyproject.toml .venv/created
	@echo "Installing the packages of the group '$*'."
	@$(PIP) --group $*
	@touch $@

# setuptools would pack modules left in build/lib* by an earlier build.
$(INSTALLED): $(SOURCES) .venv/created
	@echo "Installing persist."
	@$(if $(PURE)$(filter %.whl,$(PACKAGE)),,echo "Compiling it to C takes about four minutes on two cores. PERSIST_PURE=1 skips that.")
	@rm -rf build/lib* .venv/installed-*
	@$(BIN)/python -m pip install --disable-pip-version-check $(PACKAGE)
	@touch $@
