#!/bin/sh
# Cross-compiles tests for arm64 and runs them under QEMU. With the argument "kernels", it runs only those of the kernels.
set -eu
export QEMU_LD_PREFIX="${QEMU_LD_PREFIX:-/usr/aarch64-linux-gnu}"
missing=
command -v qemu-aarch64 >/dev/null || missing="$missing qemu-user"
[ -e "$QEMU_LD_PREFIX/lib/ld-linux-aarch64.so.1" ] || missing="$missing libc6-arm64-cross"
command -v aarch64-linux-gnu-objdump >/dev/null || missing="$missing binutils-aarch64-linux-gnu"
if [ -n "$missing" ]; then
	echo "missing prerequisite (Debian, Ubuntu): apt install$missing. On an ARM machine, make test runs the same tests." >&2
	exit 1
fi
arm() { GOOS=linux GOARCH=arm64 CGO_ENABLED=0 go "$@"; }
emulated() { arm test -exec qemu-aarch64 -short -timeout=2h "$@"; }

go test -count=1 ./lib/internal/kernelgen/emit/neon
arm vet ./lib/internal/numeric/kernel
emulated ./lib/internal/numeric/vec ./lib/internal/engine/formula ./lib/rmm/internal/lanes ./lib/wavenet/internal/dots
emulated -run 'Combine|Kernels' ./lib/internal/engine/collocation ./lib/neuron/population ./lib/internal/engine/scheme
[ "${1:-}" != kernels ] || exit 0

emulated -run TestContract ./lib/method
emulated -run 'Stored|Version1' ./cmd/neurofit ./lib/dic ./lib/rmm
arm build -o build/neurofit-arm64 ./cmd/neurofit
NEUROFIT_ARM64="$PWD/build/neurofit-arm64" go test -count=1 -timeout=1h -run TestArm64 ./cmd/neurofit
