#!/bin/sh
# Runs build.py under the book's own Python. In a shared checkout that may be the teacher's.
python="$NEUROFIT_WORK/.tools/book/bin/python3"
[ -x "$python" ] || python=.tools/book/bin/python3
PYTHONPATH="$PWD/tools:$PWD/tools/course" exec "$python" -B tools/book/build.py
