#!/bin/sh
# Builds an archive of the command for each platform, in dist/. Only this
# machine's own platform has cgo, and with it training through XLA.
set -eu
revision=$(sh tools/revision.sh)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p dist
for platform in ${PLATFORMS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64}; do
	system=${platform%/*} processor=${platform#*/}
	name=neurofit-$system-$processor
	cgo=0
	if [ "$platform" = "$(go env GOHOSTOS)/$(go env GOHOSTARCH)" ]; then cgo=1; fi
	echo "building $name"
	mkdir -p "$work/$name"
	CGO_ENABLED=$cgo GOOS=$system GOARCH=$processor go build -trimpath -ldflags="-s -w -X main.revision=$revision" -o "$work/$name/" ./cmd/neurofit
	cp -R LICENSE CITATION.cff README.md CHANGELOG.md docs "$work/$name/"
	if [ "$system" = windows ]; then
		(cd "$work" && python3 -m zipfile -c "$name.zip" "$name")
	else
		COPYFILE_DISABLE=1 tar -C "$work" -czf "$work/$name.tar.gz" "$name" # Or macOS adds files of its own.
	fi
	mv -f "$work/$name".* dist/
done
