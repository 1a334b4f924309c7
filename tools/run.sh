#!/bin/sh
# Runs a command with the checkout's tools and its own Jupyter settings: sh tools/run.sh COMMAND...
checkout=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd -P) || exit
. "$checkout/tools/environment.sh"

export NEUROFIT_USER_JUPYTER="${NEUROFIT_USER_JUPYTER-${JUPYTER_DATA_DIR:-}}"
jupyter="$NEUROFIT_WORK/.tools/jupyter"
export JUPYTER_DATA_DIR="$jupyter/data" JUPYTER_CONFIG_DIR="$jupyter/config" IPYTHONDIR="$jupyter/ipython"
export PYTHONNOUSERSITE=1 PYTHONUTF8=1
exec "$@"
