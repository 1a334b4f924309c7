#!/bin/sh
# Writes dist/neurofit-gpu.tar.gz, for a compute node that has no Go, Jupyter or network. See docs/gpu.md.
set -eu
if [ "$(go env GOHOSTOS)/$(go env GOHOSTARCH)" != linux/amd64 ]; then
	echo "XLA's plugins need x86-64 Linux, so the bundle has to be built there" >&2
	exit 1
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
bundle=$work/neurofit-gpu
mkdir -p "$bundle/source" "$bundle/peers" "$NEUROFIT_WORK/dist"

build() { CGO_ENABLED=1 go build -trimpath -ldflags='-s -w' -o "$bundle/gpunode" "$@" ./cmd/gpunode; }
build -buildvcs=auto 2>/dev/null || build
cp LICENSE tools/cuda/run.sh docs/gpu.md "$bundle"
chmod +x "$bundle/run.sh"
# A result is filed under a hash of the source that made it, so the node needs that too.
tar -c --exclude='*_test.go' --exclude=testdata go.mod data internal lib reproduce | tar -x -C "$bundle/source"
tar -c -C benchmarks peers.py rmm/peer_jax.py rmm/check_jax.py dic/check_jax.py | tar -x -C "$bundle/peers"

tar -czf "$work/neurofit-gpu.tar.gz" -C "$work" --owner=0 --group=0 neurofit-gpu
mv -f "$work/neurofit-gpu.tar.gz" "$NEUROFIT_WORK/dist/"
echo "wrote dist/neurofit-gpu.tar.gz; on the node, unpack it and run neurofit-gpu/run.sh"
