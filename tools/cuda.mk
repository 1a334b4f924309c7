# Set-up installs XLA's CUDA plugin and NVIDIA's libraries (about 3 GB) when there
# is a GPU to use, here or on a cluster. Never run: the project had no GPU.
ifeq ($(DEVICE),cuda)
cuda := cuda
else ifeq ($(or $(DEVICE),auto),auto)
cuda := $(if $(shell nvidia-smi -L 2>/dev/null | grep '^GPU 0'),cuda)
endif

.PHONY: check-gpu

check-gpu: setup ## Compare the GPU's gradients with the CPU's, time both, and print a report
	@$(start) cmd/checkgpu
