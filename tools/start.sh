#!/bin/sh
# Builds a Go program of the checkout, and becomes it: sh tools/start.sh FOLDER ARGUMENTS...
# Unlike `go run`, that passes signals on. The program knows its commit where git can tell it.
program="$NEUROFIT_WORK/bin/${1##*/}"
go build -buildvcs=auto -o "$program" "./$1" 2>/dev/null || go build -o "$program" "./$1" || exit
shift
exec "$program" "$@"
