# Each target sets up .venv first, and builds the package again when its sources have changed.

PYTHON ?= python3
VENV ?= .venv
BUILD := build/make

export PATH := $(abspath $(VENV))/bin:$(PATH)
BIN := $(VENV)/bin

# The build tools live in the environment, so that builds are incremental and clang-tidy finds
# the headers. Unlike a wheel, this build has the probes that the tests of the engine call.
BUILD_TOOLS := scikit-build-core pybind11 boost-headers cmake ninja
INSTALL := SKBUILD_BUILD_DIR=$(BUILD) SKBUILD_CMAKE_DEFINE=KSCAP_PROBES=ON \
	CMAKE_EXPORT_COMPILE_COMMANDS=ON \
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-build-isolation

# Directories are listed too, so that deleting a file counts as a change.
SOURCES := pyproject.toml CMakeLists.txt $(wildcard tests/engine/*.cpp) \
	$(shell find cpp python -name __pycache__ -prune -o -print)
CPP_UNITS := $(filter %.cpp,$(SOURCES))

.PHONY: install prove test lint docs gallery clean
.NOTPARALLEL:

prove: $(VENV)/has-kscap
	$(BIN)/kscap prove

install: $(VENV)/has-extra-plot $(VENV)/has-kscap

test: $(VENV)/has-extra-test $(VENV)/has-kscap
	$(BIN)/pytest --numprocesses auto --maxprocesses 8

lint: $(VENV)/has-extra-lint $(VENV)/has-kscap
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	@echo clang-format; $(BIN)/clang-format --dry-run --Werror $(filter %.cpp %.hpp,$(SOURCES))
	@echo clang-tidy; printf '%s\n' $(CPP_UNITS) | xargs -n 1 -P "$$(getconf _NPROCESSORS_ONLN)" \
		$(BIN)/clang-tidy --quiet --warnings-as-errors='*' -p $(BUILD)

# Any warning, such as a broken link or formula, fails the build.
docs: $(VENV)/has-extra-docs $(VENV)/has-kscap
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --doctree-dir build/doctrees docs build/site
	@echo "The manual is at build/site/index.html"

# Runs every example, or those whose names match ONLY, and stores their outputs and pictures.
gallery: $(VENV)/has-extra-test $(VENV)/has-kscap
	$(BIN)/python scripts/gallery.py '$(ONLY)'

clean:
	rm -rf $(VENV) $(BUILD) build/site build/doctrees

$(VENV)/has-tools: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) $(BUILD_TOOLS)
	touch $@

$(VENV)/has-kscap: $(VENV)/has-tools $(SOURCES)
	$(INSTALL) .
	touch $@

$(VENV)/has-extra-%: $(VENV)/has-tools
	$(INSTALL) ".[$*]"
	touch $@
