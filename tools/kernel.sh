#!/bin/sh
# Starts the notebooks' kernel, from any Jupyter: sh tools/kernel.sh CONNECTION_FILE
checkout=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd -P) || exit
. "$checkout/tools/environment.sh"

unset GOWORK # A notebook's first cell makes a workspace.
if ! command -v neurofit-kernel >/dev/null; then
	echo "neurofit's tools are not installed; run \"make kernel\" in $checkout" >&2
	exit 1
fi
exec neurofit-kernel "$@"
