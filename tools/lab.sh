#!/bin/sh
# Opens JupyterLab on the checkout or, for someone who may not write there, on their own copies of the notebooks.
first=notebooks/index.ipynb
if [ "$NEUROFIT_WORK" != "$NEUROFIT_CHECKOUT" ]; then
	python3 -B tools/course/copies.py --no-html || exit
	first=course/index.ipynb
fi
cd "$NEUROFIT_WORK" && exec jupyter-lab --ip=127.0.0.1 "$@" "$first" --ServerApp.root_dir=.
