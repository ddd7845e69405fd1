# Needs Python 3.11 or later, and GNU make. Every target sets up .venv when it needs it.
#
#   make forecast      the demo, offline
#   make test          the tests; `make lint` runs ruff and mypy
#   make paper         the whole paper; DATA=FILE and STATES=FILE use your own data
#   make paper-quick   the same with 200 draws in the simulation
#   make bench         speed and memory; docs/benchmarks.md lists the other benchmarks

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c requirements.lock

.PHONY: forecast install test lint lock paper paper-quick bench FORCE
.DELETE_ON_ERROR:

forecast: $(VENV)/.installed
	$(BIN)/unitavg forecast --config configs/demo.yaml

install: $(VENV)/.installed

test: $(VENV)/.developer
	$(BIN)/pytest -n auto

lint: $(VENV)/.developer
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lock: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.lock

$(VENV)/.installed: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "unitavg needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) -e .
	@touch $@

$(VENV)/.developer: $(VENV)/.installed
	$(INSTALL) -e '.[test,lint]'
	@touch $@

# ---- Benchmarks

bench: bench-study bench-authors bench-simulation bench-reading bench-scale

bench-%: $(VENV)/.installed FORCE
	OPENBLAS_NUM_THREADS=1 $(BIN)/python benchmarks/$*.py

# These two bring packages of their own, which stay out of the project's environment.
bench-authors: .venv-authors/.tried
bench-accuracy: .venv-statsforecast/.installed

.venv-authors/.tried:
	@mkdir -p $(@D)
	-for python in $(AUTHORS_PYTHON) python3.12 python3.13 python3.14 $(PYTHON); do \
		$$python -c 'import sys; sys.exit(sys.version_info < (3, 12))' 2>/dev/null || continue; \
		$$python -m venv $(@D) && $(@D)/bin/pip install --quiet unit-averaging==1.1.0 && touch $@; \
		break; \
	done

.venv-statsforecast/.installed:
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet statsforecast
	@touch $@

# ---- The paper. docs/replication.md says which file is which exhibit.

OUT ?= output/replication
DRAWS ?= 10000
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
DATA_DIR = $(shell $(BIN)/python -c 'from unitavg_cli.locations import data_dir; print(data_dir())')
RATES = $(or $(DATA),$(DATA_DIR)/district_rates.csv)
STATES ?= $(shell ls "$(DATA_DIR)/state_rates.csv" 2>/dev/null)

SOURCES := $(VENV)/.installed $(shell find unitavg_cli data -name '*.py' -o -name '*.md' -o -name '*.csv')
STEP := $(BIN)/python -m unitavg_cli.replication
figures = $(foreach name,$(1),$(name).png $(name).pdf)

STUDY := $(addprefix study/,relative_mse.csv unit_mse.csv moderate_t.csv diebold_mariano.csv \
	weight_summary.csv $(call figures,boxplot map_mse map_best_scheme map_lenders top_units))
SIMULATION := $(addprefix simulation/,simulation.csv \
	$(call figures,simulation_mse simulation_bias_variance simulation_own_weight))
TABLE_1 := table1.csv table1.md table1.tex
SENSITIVITY := sensitivity.csv sensitivity.md sensitivity.tex breaks.csv
EXHIBITS := $(addprefix $(OUT)/,$(STUDY) $(SIMULATION) $(TABLE_1) $(SENSITIVITY))

paper: $(OUT)/report.md

paper-quick:
	@$(MAKE) --no-print-directory paper OUT=$(OUT)-quick DRAWS=200

$(OUT)/report.md: $(EXHIBITS)
	$(STEP) report $(OUT)
	@echo "The report is $@"

# One run makes several files. Pattern rules say so in every version of make; % is $(OUT).
$(addprefix %/,$(STUDY)): %/.data configs/paper.yaml $(SOURCES)
	$(BIN)/unitavg forecast --config configs/paper.yaml --data "$(RATES)" --output $*/study \
		--set 'diagnostics={diebold_mariano: true, top_units: [1, 3, 8, 15, 30], lenders_of: Kassel}'
	@touch -c $(addprefix $*/,$(STUDY))

$(addprefix %/,$(SIMULATION)): %/.draws configs/simulation.yaml $(SOURCES)
	$(BIN)/unitavg simulate --config configs/simulation.yaml --output $*/simulation \
		--set replications=$(DRAWS) --jobs $(JOBS) $(if $(SCHEDULER),--scheduler $(SCHEDULER))
	@touch -c $(addprefix $*/,$(SIMULATION))

$(addprefix %/,$(TABLE_1)): %/study/relative_mse.csv
	$(STEP) table1 $*

$(addprefix %/,$(SENSITIVITY)): %/.data configs/paper.yaml $(SOURCES)
	$(STEP) sensitivity $* --data "$(RATES)" $(if $(STATES),--states "$(STATES)")

# These two files change only when the data or the number of draws do.
remember = mkdir -p $(@D); new="$$($(1))"; [ -f $@ ] && [ "$$new" = "$$(cat $@)" ] || echo "$$new" > $@

$(OUT)/.data: $(VENV)/.installed FORCE
	@[ -n "$(DATA)" ] || [ -f "$(RATES)" ] || $(BIN)/unitavg fetch study || [ -f "$(RATES)" ]
	@$(call remember,echo "$(RATES)"; cksum "$(RATES)" "$(STATES)" "$(DATA_DIR)"/*.geojson 2>/dev/null)

$(OUT)/.draws: FORCE
	@$(call remember,echo $(DRAWS))
