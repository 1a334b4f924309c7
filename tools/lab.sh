#!/bin/sh
# Opens JupyterLab on the checkout or, for someone who may not write there, on their own copies of the notebooks.
if [ "$NEUROFIT_WORK" != "$NEUROFIT_CHECKOUT" ]; then
	python3 -B tools/course/copies.py || exit
fi
# Someone who has the students' copies starts there, since the lessons under notebooks/ show their solutions.
first=course/index.ipynb
[ -e "$NEUROFIT_WORK/$first" ] || first=notebooks/index.ipynb
# Otherwise a question about Jupyter's news covers the text.
mkdir -p "$JUPYTER_CONFIG_DIR/labconfig"
echo '{"@jupyterlab/apputils-extension:notification": {"fetchNews": "false"}}' \
	>"$JUPYTER_CONFIG_DIR/labconfig/default_setting_overrides.json"
# This extension serves the explorables, to which the lessons link.
export PYTHONPATH="$PWD/tools/book" PYTHONDONTWRITEBYTECODE=1
cd "$NEUROFIT_WORK" && exec jupyter-lab --ip=127.0.0.1 --LabApp.default_url="/lab/tree/$first" \
	--ServerApp.jpserver_extensions=lab_book=True "$@" --ServerApp.root_dir=.
