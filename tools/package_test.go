//go:build unix

package tools_test

import (
	"os"
	"strings"
	"testing"
)

// published returns a shell in an empty folder, but for "source": a git repository with one commit of the working tree.
func published(t *testing.T) shell {
	if os.Getenv("NEUROFIT_TEST_PACKAGES") == "" {
		t.Skip("installs packages; `make test-python` runs it")
	}
	base := t.TempDir()
	s := newShell(t, checkout(t))
	s.run(`mkdir "$1/source"
		tar -cf - --exclude=./.git --exclude=./.tools --exclude=./.cache --exclude=./build --exclude=./bin --exclude=./dist . | tar -xf - -C "$1/source"
		cd "$1/source"; git init -q; git add -A; git -c user.name=test -c user.email=test@example.invalid commit -qm source`, base)
	return s.in(base)
}

func TestPackages(t *testing.T) {
	s := published(t)
	commit := strings.TrimSpace(s.run("git -C source rev-parse HEAD"))
	s.run(`python3 -m venv venv; ln -s "$1/.tools" source/.tools; make -s -C source wheel; rm source/.tools`, checkout(t))

	t.Run("a wheel, without Go", func(t *testing.T) {
		s := s.as(t)
		s.run(`venv/bin/pip install -q source/dist/neurofit-*-py3-none-*_*.whl`)
		if got := s.run(`venv/bin/pip list --format=freeze --disable-pip-version-check | cut -d= -f1 | grep -v -x -e pip -e setuptools`); got != "neurofit\nnumpy\n" {
			t.Errorf("the wheel installed %q", got)
		}
		s.run(`venv/bin/pip install -q pytest==8.4.2; cp -R source/python/tests tests; ls venv/lib/*/site-packages/neurofit/py.typed`)
		s.with("PATH=/usr/bin:/bin").run("venv/bin/python -m pytest -q tests")
	})
	for name, source := range map[string]string{"a clone": "./source", "a git URL": "git+file://" + s.dir + "/source"} {
		t.Run(name, func(t *testing.T) {
			expect(t, s.as(t).with("GOFLAGS=-mod=vendor").run(`venv/bin/pip uninstall -q -y neurofit; venv/bin/pip install -q "$1"
				venv/bin/neurofit --version; venv/bin/neurofit simulate nakl --duration 10ms -o cell.csv
				venv/bin/python -c 'import neurofit; print(len(neurofit.read("cell.csv")[0].voltage), "samples")'`, source), commit, "501 samples")
		})
	}
	t.Run("a Go module, from a git URL", func(t *testing.T) { goModule(s.as(t), commit) })
}

// goModule runs the program and the commands of docs/programs.md. Git takes their URL to the local repository, and may use no network.
func goModule(s shell, commit string) {
	page := checkout(s.t) + "/docs/programs.md"
	if err := os.WriteFile(s.dir+"/main.go", []byte(blocks(s.t, page, "go")[0]), 0o666); err != nil {
		s.t.Fatal(err)
	}
	commands := strings.NewReplacer("HOST/PATH", "example.test/lab", "COMMIT", commit).Replace(blocks(s.t, page, "sh")[0])
	s = s.with("GOPRIVATE=example.test", "GOFLAGS=", "GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url.file://"+s.dir+"/source.insteadOf", "GIT_CONFIG_VALUE_0=https://example.test/lab/neurofit")
	// The modules go to a cache of the test's own, from the user's.
	const ownCache = `export GOPROXY="file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)" GOMODCACHE="$PWD/modules" GOFLAGS="-modcacherw -trimpath"`
	expect(s.t, s.run(ownCache+"\nmkdir program; mv main.go program; cd program\n"+commands), "spikes in the forecast")
}

// blocks returns a page's code blocks in a language.
func blocks(t *testing.T, page, language string) (all []string) {
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	for _, rest := range strings.Split(string(text), "```"+language+"\n")[1:] {
		block, _, _ := strings.Cut(rest, "```")
		all = append(all, block)
	}
	return all
}
