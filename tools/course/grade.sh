#!/bin/sh
# Starts grade.py with nbgrader's Python. Someone who may not write to the checkout may have one of their own.
PATH="$NEUROFIT_WORK/.tools/grader/bin:$NEUROFIT_CHECKOUT/.tools/grader/bin:$PATH"
exec python3 -B tools/course/grade.py "$@"
