PYTHON ?= python3
BIN := .venv/bin
# Extra build options, such as -Csetup-args=-Dwerror=true.
BUILD_OPTIONS ?=

# The editable install rebuilds at import, also from shells that have not activated .venv.
export NINJA := $(CURDIR)/$(BIN)/ninja
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: verify test lint bench faults compilers install gfortran clean

verify: install
	$(BIN)/equipot verify

test: install .venv/group-test
	EQUIPOT_REQUIRE_LEGACY=1 $(BIN)/python -m pytest

lint: install .venv/group-test .venv/group-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

bench: install .venv/group-bench .venv-peers/installed
	EQUIPOT_PEER_PYTHON=.venv-peers/bin/python $(BIN)/python -m benchmarks $(ONLY)

# The earthing peers get an environment of their own, because groundfield needs Python 3.12.
PEER_PYTHONS ?= $(PYTHON) python3.13 python3.12 $(HOME)/.pyenv/versions/3.1[2-9]*/bin/python
.venv-peers/installed: pyproject.toml
	@for python in $(PEER_PYTHONS); do \
		$$python -c 'import sys; sys.exit(sys.version_info < (3, 12))' 2>/dev/null && \
		exec $$python -m venv .venv-peers; done; \
	echo "No Python 3.12 or later was found, so groundfield is left out." >&2; \
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet 'pip>=25.1'
	.venv-peers/bin/python -m pip install --quiet --group earthing-peers
	@touch $@

faults: install
	$(BIN)/python -m tools.faults

compilers: install
	$(BIN)/python -m tools.compilers

install: .venv/installed

.venv/installed: pyproject.toml .venv/group-build | gfortran
	$(BIN)/python -m pip install --quiet --no-build-isolation --editable . \
		-Csetup-args=-Dlegacy=enabled $(BUILD_OPTIONS)
	@touch $@

.venv/group-%: pyproject.toml .venv/created
	$(BIN)/python -m pip install --quiet --group $*
	@touch $@

.venv/created: | gfortran
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "equipot needs Python 3.11 or later: name one with make PYTHON=..." >&2; exit 2; }
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet 'pip>=25.1'
	@touch $@

gfortran:
	@sh tools/need_gfortran.sh

clean:
	rm -rf .venv .venv-peers build
