#!/bin/sh
# Redraws docs/pictures by running the manual's own examples. Each argument names one: the tutorial, a paper's page,
# a method of the page on fitting, or the book.
set -eu

# shell_blocks prints the shell blocks of the Markdown on its input: "all" of them, or the "first".
shell_blocks() {
	awk -v which="$1" '
		/^```$/ { inside = 0 }
		inside
		/^```sh$/ { blocks++; inside = which == "all" || blocks == 1 }'
}

example() {
	case $1 in
	tutorial | rpda) shell_blocks all <"docs/$1.md" ;;
	auto | iaf | conductance) sed -n "/^## $1\$/,\$p" docs/fitting.md | shell_blocks first ;;
	*) shell_blocks first <"docs/$1.md" ;;
	esac
}

cell=$(find "${NEUROFIT_RECORDINGS:-$PWD/.cache/recordings}/" -name 18713001.abf | head -n 1)
[ -n "$cell" ] || { echo "18713001.abf is not at hand; see docs/reproducing.md#real-recordings" >&2; exit 1; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/bin/" ./cmd/neurofit
PATH="$work/bin:$PWD/.tools/simulators/bin:$PATH"
[ $# -gt 0 ] || set -- tutorial fitting ddf rpda wavenet rmm dic book
mkdir -p docs/pictures
for name in $(echo "$*" | sed 's/fitting/auto iaf conductance/'); do
	mkdir "$work/$name"
	if [ "$name" = book ]; then # Its test photographs the explorables.
		sh tools/book/build.sh
		NEUROFIT_TEST_BOOK=1 go test -count=1 -run TestBooksExplorables -artifacts -outputdir "$work/book" ./tools
		find "$work/book" -name 'explore-*.png' -exec cp {} docs/pictures \;
		continue
	fi
	cp "$cell" "$work/$name/cell.abf"
	example "$name" >"$work/$name.sh"
	(cd "$work/$name" && sh -ex "../$name.sh")
	for picture in "$work/$name"/*.svg; do cp "$picture" "docs/pictures/$name-${picture##*/}"; done
done
