# Installs XLA's CUDA plugin and NVIDIA's libraries (about 3 GB) when there is a
# GPU to use, here or on a cluster. Never run: the project had no GPU.
# The version dates from go-xla v0.2.2, whose plugin interface it must match.
CUDA_WHEEL := jax-cuda12-plugin[with-cuda]==0.9.1
CUDA_DIR   := .tools/cuda

export NEUROFIT_CUDA_PLUGIN ?= $(CURDIR)/$(CUDA_DIR)/jax_plugins/xla_cuda12/xla_cuda_plugin.so

ifneq ($(filter auto cuda,$(or $(DEVICE),auto)),)
ifneq ($(filter cuda,$(DEVICE))$(shell nvidia-smi -L 2>/dev/null | grep '^GPU 0'),)
setup: $(CUDA_DIR)/installed
endif
endif

# go-xla looks for NVIDIA's libraries beside the plugin's folder.
$(CUDA_DIR)/installed: tools/cuda.mk
	python3 -m venv $(CUDA_DIR)-installer
	$(CUDA_DIR)-installer/bin/pip install --quiet --upgrade --target $(CUDA_DIR) '$(CUDA_WHEEL)'
	ln -sfn ../nvidia $(CUDA_DIR)/jax_plugins/nvidia
	touch $@

.PHONY: check-gpu

check-gpu: setup ## Compare the GPU's gradients with the CPU's, time both, and print a report
	@go build -buildvcs=auto -o bin/ ./cmd/checkgpu
	@bin/checkgpu
