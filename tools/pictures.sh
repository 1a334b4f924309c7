#!/bin/sh
# Redraws docs/pictures by running the pages' own examples: all shell blocks of the tutorial, and the first of each other page.
set -eu
cell=$(find "${NEUROFIT_RECORDINGS:-$PWD/.cache/recordings}/" -name 18713001.abf | head -n 1)
[ -n "$cell" ] || { echo "18713001.abf is not at hand; see docs/reproducing.md#real-recordings" >&2; exit 1; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/bin/" ./cmd/neurofit
PATH="$work/bin:$PWD/.tools/simulators/bin:$PATH"
[ $# -gt 0 ] || set -- tutorial auto iaf conductance ddf rpda wavenet rmm dic
mkdir -p docs/pictures
for page; do
	mkdir "$work/$page"
	cp "$cell" "$work/$page/cell.abf"
	awk -v page="$page" '/^```$/ { inside = 0 } inside; /^```sh$/ { inside = !seen++ || page == "tutorial" }' "docs/$page.md" >"$work/$page.sh"
	(cd "$work/$page" && sh -ex "../$page.sh")
	for picture in "$work/$page"/*.svg; do cp "$picture" "docs/pictures/$page-${picture##*/}"; done
done
