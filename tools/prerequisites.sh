#!/bin/sh
# Names every missing prerequisite at once, with what to install.
status=0
missing() {
	echo "missing prerequisite: $1" >&2
	status=1
}

if ! command -v go >/dev/null; then
	missing "Go 1.26 or later; see https://go.dev/doc/install"
elif ! go list -m >/dev/null 2>&1; then
	missing "Go 1.26 or later; $(go list -m 2>&1 | head -n 1)"
fi
# macOS has a cc that only offers to install one.
${CC:-cc} --version >/dev/null 2>&1 ||
	missing "a C compiler (Debian, Ubuntu: apt install gcc; macOS: xcode-select --install)"
if ! command -v python3 >/dev/null; then
	missing "Python 3.10 or later (Debian, Ubuntu: apt install python3-venv; macOS: brew install python)"
elif ! python3 -c 'import sys; sys.exit(sys.version_info < (3, 10))'; then
	missing "Python 3.10 or later; python3 is $(python3 --version) (macOS: brew install python)"
fi
if [ "${1:-}" = simulators ]; then
	${CXX:-c++} --version >/dev/null 2>&1 || missing "a C++ compiler, for NEURON (Debian, Ubuntu: apt install g++; macOS: xcode-select --install)"
	java -version >/dev/null 2>&1 || missing "Java, for jLEMS (Debian, Ubuntu: apt install default-jre-headless; macOS: brew install openjdk)"
fi
exit $status
