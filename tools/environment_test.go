//go:build unix

package tools_test

import (
	"runtime"
	"strings"
	"testing"
)

func TestAUsersSettingsAreDroppedButTheirMirrorsKept(t *testing.T) {
	home := t.TempDir()
	s := newShell(t, checkout(t)).with("GOENV="+home+"/go", "GOPROXY=", "GOPRIVATE=")
	s.run(`printf '%s\n' 'GOPROXY=https://mirror.example/a b' \
			GOFLAGS=-mod=vendor GOAMD64=v3 CGO_ENABLED=0 GOTOOLCHAIN=local >"$GOENV"
		printf '[global]\nindex-url = https://mirror.example/simple\n[install]\nuser = true\n' >"$1/pip"`, home)
	s = s.with("GOPRIVATE=lab.example", "PIP_PROXY=http://proxy.example", "PIP_CONFIG_FILE="+home+"/pip")
	s = s.with("GOWORK=/nowhere/go.work", "GOOS=plan9", "GO111MODULE=off", "GOROOT=/nowhere", "GOEXPERIMENT=nonsense")
	s = s.with("PYTHONHOME=/nowhere", "PYTHONPATH=/nowhere", "PIP_TARGET=/nowhere")

	settings := s.run(`sh tools/run.sh go env GOPROXY GOPRIVATE GOOS CGO_ENABLED GOFLAGS GOAMD64
		sh tools/run.sh go list -m`)
	expect(t, settings, "https://mirror.example/a b\nlab.example\n"+runtime.GOOS+"\n1\n", "\nneurofit\n")
	const printPipSettings = "import environments, sys; print(environments.pip_variables(sys.executable))"
	pip := s.run(`sh tools/run.sh sh -c 'cd tools && python3 -B -c "$1"' sh "$1"`, printPipSettings)
	expect(t, pip, "'PIP_PROXY': 'http://proxy.example'", "'PIP_INDEX_URL'")
	for _, dropped := range []string{"vendor", "v3\n", "nowhere", "PIP_USER"} {
		if strings.Contains(settings+pip, dropped) {
			t.Errorf("%q was kept", dropped)
		}
	}
}

func TestGitConvertsNoLineEnds(t *testing.T) {
	needGit(t)
	newShell(t, checkout(t)).run(`mkdir "$1/from"
		cp .gitattributes Makefile tools/prerequisites.sh data/recordings.csv "$1/from"; cd "$1/from"
		git init -q; git add .; git -c core.autocrlf=true checkout-index -a --prefix=../to/
		for file in *; do cmp "$file" "../to/$file"; done`, t.TempDir())
}
