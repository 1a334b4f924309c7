//go:build unix

package tools_test

import (
	"os"
	"strings"
	"testing"
)

// published returns a shell in a folder that holds only "source": a git repository with one commit of the working tree.
func published(t *testing.T) shell {
	if os.Getenv("NEUROFIT_TEST_PACKAGES") == "" {
		t.Skip("installs packages; `make test-python` runs it")
	}
	base := t.TempDir()
	s := newShell(t, checkout(t))
	s.run(`mkdir "$1/source"
		tar -cf - --exclude=./.git --exclude=./.tools --exclude=./.cache \
			--exclude=./build --exclude=./bin --exclude=./dist . | tar -xf - -C "$1/source"
		cd "$1/source"; git init -q; git add -A
		git -c user.name=test -c user.email=test@example.invalid commit -qm source`, base)
	return s.in(base)
}

func TestPackages(t *testing.T) {
	s := published(t)
	commit := strings.TrimSpace(s.run("git -C source rev-parse HEAD"))
	s.run(`python3 -m venv venv
		ln -s "$1/.tools" source/.tools; make -s -C source wheel; rm source/.tools`, checkout(t))

	t.Run("a wheel, without Go", func(t *testing.T) { pythonWheel(s.as(t)) })
	t.Run("a clone", func(t *testing.T) { pythonSource(s.as(t), "./source", commit) })
	t.Run("a git URL", func(t *testing.T) { pythonSource(s.as(t), "git+file://"+s.dir+"/source", commit) })
	t.Run("a Go module, from a git URL", func(t *testing.T) { goModule(s.as(t), commit) })
}

// pythonWheel installs the wheel, and runs the package's own tests without Go on the PATH.
func pythonWheel(s shell) {
	s.run(`venv/bin/pip install -q source/dist/neurofit-*-py3-none-*_*.whl`)
	installed := s.run(`venv/bin/pip list --format=freeze --disable-pip-version-check |
		cut -d= -f1 | grep -v -x -e pip -e setuptools`)
	if installed != "neurofit\nnumpy\n" {
		s.t.Errorf("the wheel installed %q", installed)
	}
	s.run(`ls venv/lib/*/site-packages/neurofit/py.typed`)
	s.run(`venv/bin/pip install -q pytest==8.4.2; cp -R source/python/tests tests`)
	s.with("PATH=/usr/bin:/bin").run("venv/bin/python -m pytest -q tests")
}

// pythonSource builds the package from source, under a setting of Go that the build must ignore.
func pythonSource(s shell, source, commit string) {
	const countSamples = `import neurofit; print(len(neurofit.read("cell.csv")[0].voltage), "samples")`
	output := s.with("GOFLAGS=-mod=vendor").run(`venv/bin/pip uninstall -q -y neurofit
		venv/bin/pip install -q "$1"
		venv/bin/neurofit --version
		venv/bin/neurofit simulate nakl --duration 10ms -o cell.csv
		venv/bin/python -c "$2"`, source, countSamples)
	expect(s.t, output, commit, "501 samples") // 10 ms at 0.02 ms, with both ends.
}

// goModule runs the program and the commands of docs/programs.md.
// Git takes their URL to the local repository, and may use no network.
func goModule(s shell, commit string) {
	if err := os.WriteFile(s.dir+"/main.go", []byte(installedProgram(s.t)), 0o666); err != nil {
		s.t.Fatal(err)
	}
	placeholders := strings.NewReplacer("HOST/PATH", "example.test/lab", "COMMIT", commit)
	commands := placeholders.Replace(blockWith(s.t, "docs/programs.md", "sh", "go mod init"))
	s = s.with(
		"GOPRIVATE=example.test",
		"GOFLAGS=",
		"GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url.file://"+s.dir+"/source.insteadOf",
		"GIT_CONFIG_VALUE_0=https://example.test/lab/neurofit",
	)
	// The modules go to a cache of the test's own, from the user's.
	const prepare = `export GOPROXY="file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)"
		export GOMODCACHE="$PWD/modules" GOFLAGS="-modcacherw -trimpath"
		mkdir program; mv main.go program; cd program`
	expect(s.t, s.run(prepare+"\n"+commands), "spikes in the forecast")
}

// installedProgram returns the program that goModule runs.
func installedProgram(t *testing.T) string {
	return blockWith(t, "docs/programs.md", "go", "spikes in the forecast")
}

// blockWith returns a page's first block of code in a language that holds some text.
func blockWith(t *testing.T, page, language, text string) string {
	t.Helper()
	for _, block := range parseMarkdown(read(t, page)).blocks {
		if block.language == language && strings.Contains(block.code, text) {
			return block.code
		}
	}
	t.Fatalf("%s has no block of %s with %q", page, language, text)
	return ""
}
