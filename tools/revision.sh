#!/bin/sh
# Prints the commit of this source, for `neurofit --version`.
# git archive, and so a downloaded zip, fills in the next line.
archived='$Format:%H$'
if [ -e .git ] && commit=$(git rev-parse HEAD 2>/dev/null); then
	git diff --quiet HEAD -- cmd data internal lib go.mod go.sum || commit=$commit+changes
	echo "$commit"
elif [ "${archived#?Format}" = "$archived" ]; then
	echo "$archived"
else
	echo unknown
fi
