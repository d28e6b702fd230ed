# Each target makes the virtual environment that it needs.
PYTHON ?= python3
CORES ?= 8
VENV := .venv
BIN := $(VENV)/bin
SOURCES := pyproject.toml setup.py $(shell find consensus -name '*.pyx' -o -name '*.pxd' -o -name '*.h')
SANITIZED := $(CURDIR)/build/sanitized
# A plain path: the default import hook would add 15 ms to every job.
EDITABLE := --config-settings editable_mode=compat --editable
FUZZ_SECONDS ?= 600
# cython-lint calls pycodestyle by name.
export PATH := $(PATH):$(CURDIR)/$(BIN)

.PHONY: run test lint fuzz benchmark

run: $(VENV)/built
	$(BIN)/snakemake --cores $(CORES)
	@echo "The results are in results/example/. Open results/example/report.html in a browser."

test: $(VENV)/tools
	$(BIN)/pytest --numprocesses auto $(PYTEST_FLAGS)

lint: $(VENV)/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	.ci/layers
	$(BIN)/cython-lint $(filter %.pyx %.pxd,$(SOURCES))
	$(BIN)/snakefmt --check Snakefile workflow examples/gene_trees/Snakefile
	$(BIN)/snakemake --lint

# The kernels work on raw pointers, so their bounds are checked by GCC's sanitisers.
fuzz: $(VENV)/tools
	CONSENSUS_SANITIZE=1 $(BIN)/python setup.py --quiet build --build-base $(SANITIZED) --build-lib $(SANITIZED)/lib
	export PYTHONPATH=$(SANITIZED)/lib PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
	    LD_PRELOAD=$$($(CC) -print-file-name=libasan.so) && \
	    $(BIN)/python tests/fuzz.py $(FUZZ_SECONDS) && \
	    $(BIN)/pytest --quiet --capture=sys tests/test_subroutines.py

benchmark: $(VENV)/tools
	$(BIN)/pip install --quiet $(EDITABLE) '.[benchmark]'
	$(BIN)/python benchmarks/run.py $(BENCHMARK_FLAGS)

$(VENV)/built: $(SOURCES)
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet $(EDITABLE) .
	touch $@

$(VENV)/tools: $(SOURCES)
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet $(EDITABLE) '.[test,lint]'
	touch $(VENV)/built $@
