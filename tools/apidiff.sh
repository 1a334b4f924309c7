#!/bin/sh
# Fails if anything that lib exported in the last release has gone or changed.
set -eu
released=eee27d1
if ! git cat-file -e "$released^{commit}" 2>/dev/null; then
	echo "apidiff is skipped: it needs a clone that holds commit $released" >&2
	exit 0
fi
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
mkdir "$folder/source"
git archive "$released" go.mod go.sum data internal lib | tar -xf - -C "$folder/source"
(cd "$folder/source" && apidiff -m -w "$folder/released" neurofit/lib)
apidiff -m -w "$folder/now" neurofit/lib
apidiff -m -incompatible "$folder/released" "$folder/now" >"$folder/report" 2>"$folder/log" || { cat "$folder/log" >&2; exit 1; }
if [ -s "$folder/report" ]; then
	cat "$folder/report" >&2
	exit 1
fi
