# Run `make help`. Every tool is installed under .tools, in this checkout.
# macOS has make 3.81, bash 3.2 and BSD's tools, so this file and tools/ keep to those.

SCALE ?= standard
DEVICE ?= auto
ONLY ?=
SEED ?=
PORT ?= 8000
CLUSTER ?=
SLURM_FLAGS ?=
SLURM_GPU_FLAGS ?= --gres=gpu:1

comma := ,
only  := $(subst $(comma), ,$(ONLY))

export NEUROFIT_SCALE := $(SCALE)
export NEUROFIT_SEED := $(SEED)
export NEUROFIT_DEVICE := $(DEVICE)
# Cells and tests run in other folders, so a relative name would not hold.
absolute = $(shell case '$(1)' in (/*) ;; (*) printf '%s/' "$$PWD" ;; esac)$(1)
ifdef NEUROFIT_RECORDINGS
override NEUROFIT_RECORDINGS := $(call absolute,$(NEUROFIT_RECORDINGS))
export NEUROFIT_RECORDINGS
endif
ifdef NEUROFIT_STORE
override NEUROFIT_STORE := $(call absolute,$(NEUROFIT_STORE))
export NEUROFIT_STORE
endif

# See tools/environment.sh. A script is given to sh, since an archive may have lost its modes.
run     := sh tools/run.sh
install := $(run) sh tools/install.sh
# Builds the Go program in the first argument's folder, and runs it with the arguments that follow.
start   := $(run) sh tools/start.sh

# Only the targets that train fetch CUDA.
cuda    := $(run) sh tools/cuda/install.sh

.DEFAULT_GOAL := help
.PHONY: help reproduce lab kernel kernel-remove share build book read course grade lessons recordings dist wheel pictures train-dic sweep-rmm
.PHONY: test test-book test-course test-readers test-export test-python test-arm64 test-cluster test-cuda check-gpu gpu-bundle lint bench
.PHONY: setup prerequisites clean distclean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "  make %-13s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)
	@echo
	@echo "  SCALE=quick|standard|paper   sizes; quick writes to build/quick instead of figures"
	@echo "  ONLY=ddf,rpda                limit reproduce, bench, lessons or grade to some notebooks or methods"
	@echo "  ONLY=rmm/fig02               make one figure or table, and compute only what it needs"
	@echo "  SEED=7                       redraw every random choice, write to build/seed-7, compare the verdicts"
	@echo "  DEVICE=auto|cpu|xla-cpu|cuda where networks are trained"
	@echo "  CLUSTER=slurm                submit the jobs to Slurm, with SLURM_FLAGS and SLURM_GPU_FLAGS"
	@echo "  NEUROFIT_RECORDINGS=FOLDER   find the real recordings there instead of downloading them"

reproduce: setup ## Execute the notebooks; rewrite figures/ and the claims ledger
ifeq ($(CLUSTER),)
	@$(if $(filter rmm% dic%,$(or $(only),rmm)),$(cuda))
	@$(start) cmd/reproduce $(only)
else ifeq ($(CLUSTER),slurm)
	@$(if $(filter cuda,$(DEVICE)),$(cuda))
	@$(run) go build -o bin/ ./cmd/reproduce
	@$(start) cmd/cluster submit -flags="$(SLURM_FLAGS)" -gpu-flags="$(SLURM_GPU_FLAGS)" $(only)
else
	$(error CLUSTER must be slurm or empty)
endif

lab: setup ## Open the notebooks in JupyterLab
	@$(run) sh tools/lab.sh $(LAB_FLAGS)

book: ## Write the book, a static site with live models, to build/book
	@$(install) book
	@$(run) sh tools/book/build.sh

read: book ## Serve the book at http://127.0.0.1:8000; PORT=8001 for another port
	@$(run) sh -c 'exec python3 -m http.server --bind 127.0.0.1 --directory "$$NEUROFIT_WORK/build/book" $(PORT)'

kernel: setup ## Register the kernel with your own Jupyter or VS Code; KERNEL_PREFIX=FOLDER for a hub
	@$(run) go list -deps ./lib/... ./reproduce/... >/dev/null
	@$(run) python3 -B tools/kernelspec.py register "$(KERNEL_PREFIX)"

kernel-remove: ## Take that kernel out again
	@$(run) python3 -B tools/kernelspec.py remove "$(KERNEL_PREFIX)"

share: setup book ## Keep the Go modules and the book in the checkout, so that a class which shares it downloads nothing
	@$(install) modules

build: ## Build the command line as bin/neurofit
	GOWORK=off go build -ldflags="-X main.revision=$$(sh tools/revision.sh)" -o bin/ ./cmd/neurofit

test: setup ## Run the tests
	$(run) go test ./...

test-book: setup book ## Open every page of the book in Chromium, and hold the explorables to the library
	NEUROFIT_TEST_BOOK=1 $(run) go test -count=1 -timeout=20m -run TestBook ./tools

test-readers: setup ## Test the notebooks in another Jupyter, after a move, and as a class (needs root); ONLY=jupyter for no class
	NEUROFIT_TEST_READERS=1 $(run) go test -count=1 -timeout=20m -v -run TestReaders $(if $(filter jupyter,$(only)),-skip /as_a_class) ./tools

test-course: setup ## Mark a class of good, wrong and broken submissions in a copy of the checkout; ONLY=ddf for one lesson
	@$(install) grader
	NEUROFIT_TEST_COURSE="$(or $(only),all)" $(run) go test -count=1 -timeout=40m -v -run TestCourse ./tools

test-export: ## Run exports in the real NEURON and jLEMS, and the tutorial (needs a C++ compiler and Java)
	@$(run) sh tools/prerequisites.sh simulators
	@$(install) simulators
	NEUROFIT_SIMULATORS="$$PWD/.tools/simulators" $(run) go test -count=1 -timeout=20m -run TestExport ./cmd/neurofit

test-python: ## Install the Python package in three ways and the Go module from git, outside the checkout, and test them; ONLY=wheel for one
	NEUROFIT_TEST_PACKAGES=1 $(run) go test -count=1 -timeout=20m -run TestPackages$(if $(filter wheel,$(only)),/a_wheel) ./tools

test-arm64: ## Run the arm64 kernels, the contract test and a fit under QEMU; ONLY=kernels for the first
	@$(run) sh tools/arm64.sh $(only)

test-cluster: ## Test job arrays on a private two-node Slurm (needs root and Slurm's packages)
	$(run) sh tools/local-slurm.sh go test -count=1 -v ./reproduce/cluster

test-cuda: setup ## Compile every training graph for an H100, without a card, and count the launches
	@$(install) nvcc
	$(run) sh -c 'NEUROFIT_TEST_CUDA="$${NEUROFIT_TEST_CUDA:-$$NEUROFIT_WORK/.tools/nvcc/jax_plugins/xla_cuda12/xla_cuda_plugin.so}" \
		go test -count=1 -timeout=60m -v ./tools/cuda'

check-gpu: setup ## Compare the GPU's gradients and forecasts with the CPU's, time both, and print a report
	@NEUROFIT_SCALE=standard $(cuda)
	@$(start) cmd/gpunode check benchmarks

gpu-bundle: prerequisites ## Write dist/neurofit-gpu.tar.gz, which checks a GPU and computes on it without Go or a network
	@$(run) sh tools/cuda/bundle.sh

lint: ## Run golangci-lint, go vet, the check of layers, ruff and mypy
	@$(install) linters
	$(run) golangci-lint run ./...
	$(run) go vet ./...
	$(run) env GOOS=js GOARCH=wasm go vet ./explore/wasm
	$(run) go run ./tools/layers
	$(run) .tools/lint/bin/ruff check .
	$(run) .tools/lint/bin/ruff format --check .
	$(run) .tools/lint/bin/mypy python/neurofit python/build_hook.py lib/export/neuron/*.py
	for file in $$(find benchmarks cmd lib tools -name '*.py' ! -path 'lib/export/*'); do $(run) .tools/lint/bin/mypy "$$file" || exit 1; done

bench: setup $(if $(filter book,$(or $(only),book)),book) ## Time the methods beside their peers (several GB to install); rewrite docs/performance.md
	@$(install) peers
	@$(start) cmd/bench -python .tools/peers/bin/python $(only)

course: setup ## Write the students' copies of the lessons and notebooks to course/
	@$(run) python3 -B tools/course/copies.py

# The folder's name reaches the program through the environment, so it may hold any character.
unexport SUBMISSIONS
grade: export NEUROFIT_SUBMISSIONS := $(value SUBMISSIONS)
grade: setup ## Mark SUBMISSIONS=FOLDER, with a folder for each student, into build/grades; runs their code
	@$(install) grader
	@$(run) sh tools/course/grade.sh $(only)

lessons: setup ## Run the lessons with their solutions; STORE=1 keeps the outputs in notebooks/lessons
	@$(run) python3 -B tools/course/solutions.py $(if $(STORE),--store) $(only)

recordings: prerequisites ## Download the real recordings, for the course's project and for working offline
	@$(start) cmd/recordings

dist: prerequisites ## Build archives of the command for Linux, macOS and Windows in dist/
	$(run) sh tools/dist.sh

pictures: ## Redraw the manual's pictures by running its examples; ONLY=ddf for one page
	@$(install) simulators book
	$(run) sh tools/pictures.sh $(only)

wheel: ## Build the Python package, with the command inside, for this platform in dist/
	@$(install) builder
	$(run) .tools/builder/bin/python3 -m hatchling build --target wheel

# OUT=data/dic replaces the built-in networks, ONLY=stg,da trains some, and SEARCH=N first tries N random settings.
# Datasets and checkpoints stay in .cache/dic.
train-dic: setup ## Train DIC's networks into build/dic; SCALE=paper for the paper's recipe
	@$(cuda)
	$(start) reproduce/dic/train -o "$(or $(OUT),build/dic)" -search $(or $(SEARCH),0) $(only)

# Each of SEEDS takes about two CPU hours.
sweep-rmm: setup ## Rewrite data/rmm/paper-scale.csv from sweeps at the paper's size; SEEDS=1 to 3
	@$(cuda)
	$(start) reproduce/rmm/sweep -seeds $(or $(SEEDS),1)

setup: ## Install the GoNB kernel and Jupyter under .tools, or mend them
	@$(install) kernel jupyter
	@$(if $(and $(filter setup,$(MAKECMDGOALS)),$(filter cuda,$(DEVICE))),$(cuda))

clean: ## Remove built programs, quick-scale output and stored results; your own files stay
	@$(run) python3 -B tools/clean.py

distclean: ## Also remove the installed tools and downloaded recordings
	@$(run) python3 -B tools/clean.py --all

prerequisites:
	@$(run) sh tools/prerequisites.sh
