//go:build linux

package tools_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// movedCheckout returns a shell in a copy of the checkout and its tools, as after `mv`. It has
// no git, no file modes but the tools', and a space in its path. All users can read it.
func movedCheckout(t *testing.T) shell {
	if os.Getenv("NEUROFIT_TEST_READERS") == "" {
		t.Skip("takes minutes; `make test-readers` runs it")
	}
	base := t.TempDir()
	s := newShell(t, checkout(t)).with("XDG_DATA_HOME="+base+"/data", "GOWORK=off")
	s.run(`mkdir -p "$2/.tools"; chmod 755 "$1" "$1/.."
		tar -c --exclude=./.[a-z]* --exclude=./build --exclude=./bin --exclude=./dist --exclude=./course . | tar -x -C "$2"
		find "$2" -type f -exec chmod 644 {} +
		cp -a .tools/bin .tools/venv .tools/installed .tools/compilers .tools/jupyter "$2/.tools"; chmod -R a+rX "$2"`, base, base+"/moved checkout")
	return s.in(base + "/moved checkout")
}

func TestReaders(t *testing.T) {
	teacher := movedCheckout(t)
	if output := teacher.run("make setup; sh tools/run.sh jupyter-nbconvert --version"); strings.Contains(output, "installing") {
		t.Errorf("a move needs no new installation:\n%s", output)
	}
	expect(t, teacher.run("make reproduce SCALE=quick ONLY=ddf/nakl-states"), "wrote nakl-states.svg")
	t.Run("in their own Jupyter", func(t *testing.T) { ownJupyter(t, teacher) })
	t.Run("closing the terminal", func(t *testing.T) { hangUp(t, teacher) })
	t.Run("as a class", func(t *testing.T) { class(t, teacher) })
}

func ownJupyter(t *testing.T, s shell) {
	s.t = t
	folder := t.TempDir()
	s.run(`sh tools/run.sh sh -c 'grep ^nbconvert tools/requirements.txt >"$1/pins"
			python3 -m venv "$1/venv" && "$1/venv/bin/pip" install -q -r "$1/pins"' sh "$1"
		mkdir -p "$XDG_DATA_HOME/jupyter/kernels/gonb"
		printf '{"argv": ["%s", "--kernel", "{connection_file}"], "display_name": "own", "language": "go"}' "$PWD/.tools/bin/gonb" \
			>"$XDG_DATA_HOME/jupyter/kernels/gonb/kernel.json"
		make course kernel SCALE=quick
		mkdir -p "$1/alice/week 1"; cp course/index.ipynb "$1/alice/week 1"
		python3 -c 'import json, sys; n = json.load(open(sys.argv[1])); c = n["cells"][1]
n["cells"] = [c, dict(c, id="again")]; json.dump(n, open(sys.argv[2], "w"))' course/index.ipynb "$1/twice.ipynb"`, folder)

	const execute = `"$1/venv/bin/jupyter-nbconvert" --execute --to markdown --stdout --no-input --log-level=ERROR `
	plain := s.with("PATH=/usr/bin:/bin", "GOFLAGS=-mod=vendor")
	expect(t, plain.in(folder+"/alice/week 1").run(execute+"index.ipynb 2>&1", folder), " spikes\n", "| rmm | simulated |")
	if output := plain.in(folder).run(execute+"twice.ipynb 2>/dev/null", folder); strings.TrimSpace(output) != "" {
		t.Errorf("the first cell, run twice, printed %s", output)
	}
	expect(t, s.in(folder).run(execute+"--ExecutePreprocessor.kernel_name=gonb twice.ipynb", folder), `Run "make kernel"`)

	if left := s.run(`make -s kernel-remove >/dev/null; ls "$XDG_DATA_HOME/jupyter/kernels"`); left != "gonb\n" {
		t.Errorf("the kernels left are %q", left)
	}
}

// hangUp signals make's process group, as a terminal does, while a cell runs.
func hangUp(t *testing.T, s shell) {
	s.t = t
	scratch := t.TempDir()
	cmd := s.with("TMPDIR="+scratch, "NEUROFIT_STORE="+t.TempDir()).command("exec make reproduce ONLY=ddf/nakl-states")
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	traces := func() string {
		return s.run(`ls -d build/staging-* "$1"/neurofit-* 2>/dev/null || true; grep -lsz "^TMPDIR=$1" /proc/[0-9]*/environ || true`, scratch)
	}
	await(t, "a cell to run", func() bool {
		journals, _ := filepath.Glob(filepath.Join(s.dir, "build", "staging-*", "journal"))
		return len(journals) > 0
	})
	if err := syscall.Kill(-cmd.Process.Pid, syscall.SIGHUP); err != nil || cmd.Wait() == nil {
		t.Fatal("make was not stopped", err)
	}
	await(t, "the processes and folders to go", func() bool { return traces() == "" })
}

func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !done(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("waited in vain for", what)
		}
	}
}

// class has two students run one notebook at once. The teacher has stored the results of its first figure alone.
func class(t *testing.T, teacher shell) {
	if teacher.t = t; os.Geteuid() != 0 {
		t.Skip("only root can act as other users")
	}
	const listing = "find . -type f -newer lesson.ipynb; find .cache -type f"
	teacher.run(`make share; python3 -c 'import json; n = json.load(open("notebooks/ddf.ipynb"))
wanted = ["neurofit-kernel", "nb.Output", "nakl-states.svg", "timing.csv"]
n["cells"] = [c for c in n["cells"] if c["cell_type"] == "code" and any(w in "".join(c["source"]) for w in wanted)]
json.dump(n, open("lesson.ipynb", "w"))'; chmod -R a+rX .`)
	before := teacher.run(listing)

	homes, failures := map[uint32]string{}, make(chan error)
	for _, id := range []uint32{61001, 61002} {
		homes[id] = filepath.Join(filepath.Dir(teacher.dir), fmt.Sprint("student", id))
		teacher.run(`mkdir "$1"; cp lesson.ipynb "$1"; chown -R "$2" "$1"`, homes[id], fmt.Sprint(id))
		student := shell{t, teacher.dir, []string{"HOME=" + homes[id], "PATH=/usr/bin:/bin", "GOPROXY=off"}, &syscall.Credential{Uid: id, Gid: id}}
		go func() {
			output, err := student.command(`make lab LAB_FLAGS=--version; make kernel SCALE=quick
				NEUROFIT_SCALE=quick sh tools/run.sh jupyter-nbconvert --execute --inplace "$HOME/lesson.ipynb"`).CombinedOutput()
			if err != nil {
				err = fmt.Errorf("student %d: %w\n%s", id, err, output)
			}
			failures <- err
		}()
	}
	for range homes {
		if err := <-failures; err != nil {
			t.Error(err)
		}
	}
	for _, home := range homes {
		own := teacher.in(home + "/neurofit-work").run("find .cache build course -type f")
		expect(t, own, "build/lab/ddf/nakl-states.svg", "build/lab/ddf/timing.csv", ".cache/results/ddf/timing/", "course/rmm.ipynb")
		for stored := range strings.Lines(before) {
			if strings.Contains(own, stored) {
				t.Errorf("a student computed the teacher's %s", stored)
			}
		}
	}
	if after := teacher.run(listing); after != before || !strings.Contains(before, ".parquet") {
		t.Errorf("the checkout held\n%s\nand now holds\n%s", before, after)
	}
}
