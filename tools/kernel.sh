#!/bin/sh
# Starts the notebooks' kernel, from any Jupyter: sh tools/kernel.sh CONNECTION_FILE
checkout=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd -P) || exit
. "$checkout/tools/environment.sh"

unset GOWORK # A notebook's first cell makes a workspace.
# Every cell is linked afresh, which is a third quicker without cgo. Only training through XLA needs it.
case "${NEUROFIT_DEVICE:-auto}:${NEUROFIT_SCALE:-}:${NEUROFIT_CUDA_PLUGIN:-}" in
*:paper:*) ;;
auto:*: | cpu:*) export CGO_ENABLED=0 ;;
esac
if ! command -v neurofit-kernel >/dev/null; then
	echo "neurofit's tools are not installed; run \"make kernel\" in $checkout" >&2
	exit 1
fi
exec neurofit-kernel "$@"
