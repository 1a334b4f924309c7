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
	moved := base + "/moved checkout"
	s.run(`mkdir -p "$2/.tools"; chmod 755 "$1" "$1/.."
		tar -c --exclude=./.[a-z]* --exclude=./build --exclude=./bin --exclude=./dist --exclude=./course . |
			tar -x -C "$2"
		find "$2" -type f -exec chmod 644 {} +
		cp -a .tools/bin .tools/venv .tools/installed .tools/compilers .tools/jupyter "$2/.tools"
		chmod -R a+rX "$2"`, base, moved)
	return s.in(moved)
}

func TestReaders(t *testing.T) {
	teacher := movedCheckout(t)
	output := teacher.run("make setup; sh tools/run.sh jupyter-nbconvert --version")
	if strings.Contains(output, "installing") {
		t.Errorf("a move needs no new installation:\n%s", output)
	}
	expect(t, teacher.run("make reproduce SCALE=quick ONLY=ddf/nakl-states"), "nakl-states.svg took")
	t.Run("in their own Jupyter", func(t *testing.T) { ownJupyter(t, teacher.as(t)) })
	t.Run("in JupyterLab", func(t *testing.T) { inJupyterLab(t, teacher.as(t)) })
	t.Run("closing the terminal", func(t *testing.T) { hangUp(t, teacher.as(t)) })
	t.Run("as a class", func(t *testing.T) { class(t, teacher.as(t)) })
}

// firstCellTwice is a Python program that writes a notebook of the index's first code cell, twice over.
const firstCellTwice = `import json, sys
notebook = json.load(open("course/index.ipynb"))
cell = notebook["cells"][1]
notebook["cells"] = [cell, dict(cell, id="again")]
json.dump(notebook, open(sys.argv[1], "w"))`

// ownJupyter is a reader who already has Jupyter and a GoNB kernel, and keeps notebooks in a folder of their own.
func ownJupyter(t *testing.T, s shell) {
	const ownKernel = `{"argv": ["%s", "--kernel", "{connection_file}"], "display_name": "own", "language": "go"}`
	folder := t.TempDir()
	s.run(`sh tools/run.sh sh -c 'grep ^nbconvert tools/requirements.txt >"$1/pins"
			python3 -m venv "$1/venv" && "$1/venv/bin/pip" install -q -r "$1/pins"' sh "$1"
		mkdir -p "$XDG_DATA_HOME/jupyter/kernels/gonb"
		printf "$2" "$PWD/.tools/bin/gonb" >"$XDG_DATA_HOME/jupyter/kernels/gonb/kernel.json"
		make course kernel SCALE=quick
		mkdir -p "$1/alice/week 1"; cp course/index.ipynb "$1/alice/week 1"
		python3 -c "$3" "$1/twice.ipynb"`, folder, ownKernel, firstCellTwice)

	const execute = `"$1/venv/bin/jupyter-nbconvert" --execute --to markdown --stdout --no-input --log-level=ERROR `
	plain := s.with("PATH=/usr/bin:/bin", "GOFLAGS=-mod=vendor")
	index := plain.in(folder+"/alice/week 1").run(execute+"index.ipynb 2>&1", folder)
	expect(t, index, " spikes\n", "| rmm | simulated |")

	twice := plain.in(folder).run(execute+"twice.ipynb 2>/dev/null", folder)
	if strings.TrimSpace(twice) != "" {
		t.Errorf("the first cell, run twice, printed %s", twice)
	}
	wrongKernel := s.in(folder).run(execute+"--ExecutePreprocessor.kernel_name=gonb twice.ipynb", folder)
	expect(t, wrongKernel, `Run "make kernel"`)

	if left := s.run(`make -s kernel-remove >/dev/null; ls "$XDG_DATA_HOME/jupyter/kernels"`); left != "gonb\n" {
		t.Errorf("the kernels left are %q", left)
	}
}

// hangUp signals make's process group, as a terminal does, while a cell runs.
func hangUp(t *testing.T, s shell) {
	scratch := t.TempDir()
	cmd := s.with("TMPDIR="+scratch, "NEUROFIT_STORE="+t.TempDir()).command("exec make reproduce ONLY=ddf")
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	// The run's processes are known by their TMPDIR.
	traces := func() string {
		return s.run(`ls -d build/staging-* "$1"/neurofit-* 2>/dev/null || true
			grep -lsz "^TMPDIR=$1" /proc/[0-9]*/environ || true`, scratch)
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
	deadline := time.Now().Add(3 * time.Minute)
	for !done() {
		if time.Now().After(deadline) {
			t.Fatal("waited in vain for", what)
		}
		time.Sleep(100 * time.Millisecond)
	}
}

// shortLesson is a Python program that writes lesson.ipynb: the DDF notebook's set-up, one figure and one table.
const shortLesson = `import json
notebook = json.load(open("notebooks/ddf.ipynb"))
wanted = ["neurofit-kernel", "nb.Output", "nakl-states.svg", "timing.csv"]
code = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
notebook["cells"] = [cell for cell in code if any(word in "".join(cell["source"]) for word in wanted)]
json.dump(notebook, open("lesson.ipynb", "w"))`

// attend runs the lesson as the user with an ID, who may not write to the teacher's checkout.
func attend(teacher shell, id uint32, home string) error {
	student := shell{
		t:         teacher.t,
		dir:       teacher.dir,
		variables: []string{"HOME=" + home, "PATH=/usr/bin:/bin", "GOPROXY=off"},
		user:      &syscall.Credential{Uid: id, Gid: id},
	}
	lesson := student.command(`make lab LAB_FLAGS=--version; make kernel SCALE=quick
		NEUROFIT_SCALE=quick sh tools/run.sh jupyter-nbconvert --execute --inplace "$HOME/lesson.ipynb"`)
	if output, err := lesson.CombinedOutput(); err != nil {
		return fmt.Errorf("student %d: %w\n%s", id, err, output)
	}
	return nil
}

// class has two students run one notebook at once. The teacher has stored the results of its first figure alone.
func class(t *testing.T, teacher shell) {
	if os.Geteuid() != 0 {
		t.Skip("only root can act as other users")
	}
	const listing = "find . -type f -newer lesson.ipynb; find .cache -type f"
	teacher.run(`make share; python3 -c "$1"; chmod -R a+rX .`, shortLesson)
	before := teacher.run(listing)

	var homes []string
	failures := make(chan error)
	for _, id := range []uint32{61001, 61002} {
		home := filepath.Join(filepath.Dir(teacher.dir), fmt.Sprint("student", id))
		homes = append(homes, home)
		teacher.run(`mkdir "$1"; cp lesson.ipynb "$1"; chown -R "$2" "$1"`, home, fmt.Sprint(id))
		go func() { failures <- attend(teacher, id, home) }()
	}
	for range homes {
		if err := <-failures; err != nil {
			t.Error(err)
		}
	}
	for _, home := range homes {
		own := teacher.in(home + "/neurofit-work").run("find .cache build course -type f")
		expect(t, own, "build/lab/ddf/nakl-states.svg", "build/lab/ddf/timing.csv")
		expect(t, own, ".cache/results/ddf/timing/", "course/rmm.ipynb")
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
