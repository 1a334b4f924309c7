# Run `make help`. Every tool is installed under .tools, in this checkout.

SCALE ?= standard
DEVICE ?= auto
ONLY ?=
SEED ?=
CLUSTER ?=
SLURM_FLAGS ?=
SLURM_GPU_FLAGS ?= --gres=gpu:1

TOOLS := $(CURDIR)/.tools
comma := ,
only  := $(subst $(comma), ,$(ONLY))

export PATH := $(TOOLS)/bin:$(TOOLS)/venv/bin:$(PATH)
export JUPYTER_DATA_DIR := $(TOOLS)/jupyter/data
export JUPYTER_CONFIG_DIR := $(TOOLS)/jupyter/config
export IPYTHONDIR := $(TOOLS)/jupyter/ipython
export NEUROFIT_SCALE := $(SCALE)
export NEUROFIT_SEED := $(SEED)
export NEUROFIT_DEVICE := $(DEVICE)
export NEUROFIT_XLA_PLUGIN ?= $(shell ls "$(TOOLS)"/venv/lib/python3*/site-packages/xla_plugins/xla_cpu_pjrt/*.so 2>/dev/null)
# Cells and tests run in other folders, so a relative name would not hold.
ifdef NEUROFIT_RECORDINGS
override export NEUROFIT_RECORDINGS := $(shell cd "$(NEUROFIT_RECORDINGS)" 2>/dev/null && pwd || echo "$(NEUROFIT_RECORDINGS)")
endif

# Every cell is linked afresh, and links faster without debugger tables.
fast_link = GOFLAGS="$$(go env GOFLAGS) -ldflags=-w"

# A stamp is named by a checksum of what pins its tools, so a new pin reinstalls them.
stamp = .tools/installed/$(1)-$(firstword $(shell $(2) | cksum))
KERNEL  := $(call stamp,kernel,grep -E 'janpfeifer/gonb v|x/tools(/gopls)? v' go.mod)
JUPYTER := $(call stamp,jupyter,cat tools/requirements.txt)
LINTERS := $(call stamp,linters,cat tools/lint/go.mod tools/lint/requirements.txt)
PEERS   := $(call stamp,peers,cat benchmarks/requirements.txt)
mark_installed = @mkdir -p $(@D) && touch $@

.DEFAULT_GOAL := help
.PHONY: help reproduce lab build test test-cluster lint bench course dist setup prerequisites clean distclean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-12s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)
	@echo
	@echo "  SCALE=quick|standard|paper   sizes; quick writes to build/quick instead of figures"
	@echo "  ONLY=ddf,rpda                limit reproduce or bench to some notebooks or methods"
	@echo "  SEED=7                       redraw every random choice, write to build/seed-7, compare the verdicts"
	@echo "  DEVICE=auto|cpu|xla-cpu|cuda where networks are trained"
	@echo "  CLUSTER=slurm                submit the jobs to Slurm, with SLURM_FLAGS and SLURM_GPU_FLAGS"
	@echo "  NEUROFIT_RECORDINGS=FOLDER   find the real recordings there instead of downloading them"

reproduce: setup ## Execute the notebooks; rewrite figures/ and the claims ledger
	@go build -o bin/ ./cmd/reproduce
ifeq ($(CLUSTER),)
	@$(fast_link) bin/reproduce $(only)
else ifeq ($(CLUSTER),slurm)
	@go build -o bin/ ./cmd/cluster
	@$(fast_link) bin/cluster submit -flags="$(SLURM_FLAGS)" -gpu-flags="$(SLURM_GPU_FLAGS)" $(only)
else
	$(error CLUSTER must be slurm or empty)
endif

lab: setup ## Open the notebooks in JupyterLab
	$(fast_link) jupyter-lab --ip=127.0.0.1 $(LAB_FLAGS) notebooks/index.ipynb --ServerApp.root_dir=.

build: ## Build the command line as bin/neurofit
	go build -o bin/ ./cmd/neurofit

test: setup ## Run the tests
	$(fast_link) go test ./...

test-cluster: ## Test job arrays on a private two-node Slurm (needs root and Slurm's packages)
	tools/local-slurm.sh go test -count=1 -v ./reproduce/cluster

lint: $(LINTERS) ## Run golangci-lint, go vet, ruff and mypy
	.tools/bin/golangci-lint run ./...
	go vet ./...
	.tools/lint/bin/ruff check .
	.tools/lint/bin/ruff format --check .
	for file in $$(find benchmarks cmd lib tools -name '*.py'); do .tools/lint/bin/mypy "$$file" || exit 1; done

bench: setup $(PEERS) ## Time the methods beside their peers (several GB to install); rewrite docs/performance.md
	go run ./cmd/bench -python .tools/peers/bin/python $(only)

course: $(JUPYTER) ## Write student notebooks without solutions, and HTML pages, to course/
	.tools/venv/bin/python tools/course.py

dist: | prerequisites ## Build archives of the command for Linux, macOS and Windows in dist/
	tools/dist.sh

setup: $(KERNEL) $(JUPYTER) ## Install the GoNB kernel and Jupyter under .tools

clean: ## Remove built programs, quick-scale output and stored results
	rm -rf bin build dist .cache/results

distclean: clean ## Also remove the installed tools and downloaded recordings
	rm -rf .tools .cache

prerequisites:
	@tools/prerequisites.sh

$(KERNEL): | prerequisites
	GOBIN="$(TOOLS)/bin" go install tool
	.tools/bin/gonb --install 2>.tools/gonb-install.log || { cat .tools/gonb-install.log; exit 1; }
	$(mark_installed)

$(JUPYTER): | prerequisites
	python3 -m venv .tools/venv
	.tools/venv/bin/python -m pip install --quiet -r tools/requirements.txt
	$(mark_installed)

$(LINTERS): | prerequisites
	GOBIN="$(TOOLS)/bin" go -C tools/lint install tool
	python3 -m venv .tools/lint
	.tools/lint/bin/python -m pip install --quiet -r tools/lint/requirements.txt
	$(mark_installed)

$(PEERS): | prerequisites
	python3 -m venv .tools/peers
	.tools/peers/bin/python -m pip install --quiet -r benchmarks/requirements.txt
	$(mark_installed)

include $(wildcard tools/*.mk)
