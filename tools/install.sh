#!/bin/sh
# Installs the named parts; see install.py. The checkout's owner chooses the compilers, by the PATH.
[ "$NEUROFIT_WORK" != "$NEUROFIT_CHECKOUT" ] || PATH="$NEUROFIT_USER_PATH:$PATH"
sh tools/prerequisites.sh && exec python3 -B tools/install.py "$@"
