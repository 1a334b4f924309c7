package project

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"neurofit/reproduce/course/check"
	"neurofit/reproduce/internal/checkout"
)

// Bring makes the methods in a student's notebooks, such as "2-ddf.ipynb", importable in this kernel, as "mine/ddf".
// Each package exports Learn and Settings. Ours stands in for a function that does not pass its check,
// and Bring prints whose each function is.
func Bring(notebooks ...string) {
	scratch := filepath.Dir(os.Getenv("GONB_TMP_DIR")) // The notebook's first cell has made a workspace there.
	root, err := checkout.Root()
	must(err)
	must(addModule(scratch))
	reports := make([]string, len(notebooks))
	var all sync.WaitGroup
	for i, notebook := range notebooks {
		solved := filepath.Join(root, "notebooks", "lessons", filepath.Base(notebook))
		all.Go(func() { reports[i] = bring(notebook, solved, filepath.Join(scratch, "mine")) })
	}
	all.Wait()
	fmt.Println(strings.Join(reports, "\n"))
}

// addModule adds the module "mine" to the workspace in a folder.
func addModule(workspace string) error {
	if _, err := os.Stat(filepath.Join(workspace, "go.work")); err != nil {
		return errors.New("the kernel is not set up; run this notebook's first cell")
	}
	module := filepath.Join(workspace, "mine")
	if err := writeFiles(module, map[string]string{"go.mod": "module mine\n\ngo 1.26.0\n"}); err != nil {
		return err
	}
	if output, err := run(workspace, "go", "work", "use", module); err != nil {
		return fmt.Errorf("go work use: %w: %s", err, output)
	}
	return nil
}

// bring writes the package of one notebook, and returns what to tell the student.
func bring(notebook, solved, module string) string {
	ours, exercises, err := readDeclarations(solved)
	if err != nil || ours["learn"] == nil {
		return fmt.Sprintf("✗ %s is not a lesson of the course that has a function learn.", notebook)
	}
	_, name, _ := strings.Cut(strings.TrimSuffix(filepath.Base(notebook), ".ipynb"), "-")
	m := method{name: name, ours: ours, exercises: exercises, reasons: map[string]string{}}
	var trouble string // Why nothing of the student's is used.
	if m.own, _, err = readDeclarations(notebook); errors.Is(err, fs.ErrNotExist) {
		trouble = "is not in this notebook's folder"
	} else if err != nil {
		trouble = "cannot be read; save it again from Jupyter"
	}
	m.dropUnwritten()
	if err = m.build(module); err != nil && len(m.own) > 0 {
		trouble, m.own = "does not compile with the lesson's given cells", nil
		err = m.build(module)
	}
	switch {
	case err != nil:
		return fmt.Sprintf("✗ mine/%s could not be made: %v", name, err)
	case trouble != "":
		return fmt.Sprintf("○ mine/%s is all OURS, because %s %s.", name, notebook, trouble)
	}
	return m.report(notebook)
}

// method is a lesson's learn and all that it needs, partly the student's and partly ours.
type method struct {
	name      string
	own, ours declarations
	exercises []string          // In the lesson's order, in which each uses only earlier ones.
	reasons   map[string]string // Why ours stands in for a name.
}

func (m *method) drop(d *declaration, reason string) {
	maps.DeleteFunc(m.own, func(_ string, other *declaration) bool { return other == d })
	m.reasons[d.name] = reason
}

// dropUnwritten deals with the exercises that need no trial, since each trial costs a compilation.
func (m *method) dropUnwritten() {
	for _, name := range m.exercises {
		switch d := m.own[name]; {
		case d == nil:
			m.reasons[name] = "is missing, or has a syntax error"
		case d.isStub:
			m.drop(d, "is not written yet")
		case d.mentions["Borrow"]:
			m.drop(d, "borrows it")
		}
	}
}

// needed returns what learn reaches, the student's where there is a choice. So a scratch cell can do no harm.
func (m *method) needed() (found []*declaration) {
	var visit func(name string)
	visit = func(name string) {
		if d := cmp.Or(m.own[name], m.ours[name]); d != nil && !slices.Contains(found, d) {
			found = append(found, d)
			for other := range d.mentions {
				visit(other)
			}
		}
	}
	visit("learn")
	slices.SortFunc(found, func(a, b *declaration) int { // Helpers come first, and then the exercises in order.
		return cmp.Or(slices.Index(m.exercises, a.name)-slices.Index(m.exercises, b.name), cmp.Compare(a.name, b.name))
	})
	return found
}

// A package has a file for each declaration, so that the compiler's message names the one at fault.
// The trial is a program that checks the student's exercises in order, and stops at the first that fails.
const (
	exportsFile = `package %s

import lesson "neurofit/reproduce/course/%[1]s"

type Settings = lesson.Settings

var Learn = learn
`
	judgeFunction = `
func Judge_%s() bool { return lesson.%s.Judge(%[1]s, check.Inputs{}).Outcome == check.Right }
`
	trialFile = `package main

import mine "mine/%s"

var _ = mine.Learn

func try(name string, passes func() bool) {
	println("\ntrying", name)
	if !passes() {
		panic(name)
	}
}

func main() {
%s}
`
)

var trying = regexp.MustCompile(`(?m)^trying (\S+)$`)

// build writes and tries the package, and replaces one faulty declaration after another until it works.
func (m *method) build(module string) error {
	for {
		needed := m.needed()
		if err := m.write(filepath.Join(module, m.name), needed); err != nil {
			return err
		}
		output, err := run(module, "go", "run", "-gcflags=-e", "./"+m.name+"/trial")
		if err == nil {
			return nil
		}
		if tried := trying.FindAllStringSubmatch(output, -1); tried != nil && m.own[tried[len(tried)-1][1]] != nil {
			m.drop(m.own[tried[len(tried)-1][1]], "fails its check")
			continue
		}
		faulty := slices.IndexFunc(needed, func(d *declaration) bool {
			return m.own[d.name] == d && strings.Contains(output, fileOf(d)+":")
		})
		if faulty < 0 {
			return fmt.Errorf("%w\n%s", err, output)
		}
		m.drop(needed[faulty], "does not compile")
	}
}

// fileOf spells a name in hexadecimal, since go reads meanings into names of files, and ignores their case.
func fileOf(d *declaration) string { return fmt.Sprintf("of%x.go", d.name) }

func (m *method) write(folder string, needed []*declaration) error {
	files, calls := map[string]string{"exports.go": fmt.Sprintf(exportsFile, m.name)}, ""
	for _, d := range needed {
		files[fileOf(d)] = "package " + m.name + "\n" + d.imports + d.text
		if m.own[d.name] == d && slices.Contains(m.exercises, d.name) {
			files[fileOf(d)] += fmt.Sprintf(judgeFunction, d.name, check.Exported(d.name))
			calls += fmt.Sprintf("\ttry(%q, mine.Judge_%[1]s)\n", d.name)
		}
	}
	if err := errors.Join(os.RemoveAll(folder), writeFiles(folder, files)); err != nil {
		return err
	}
	if output, err := run(folder, "goimports", "-w", "."); err != nil {
		return fmt.Errorf("goimports: %w: %s", err, output)
	}
	trial := fmt.Sprintf(trialFile, m.name, calls)
	return writeFiles(filepath.Join(folder, "trial"), map[string]string{"main.go": trial})
}

func (m *method) report(notebook string) string {
	var own []string
	borrowed := map[string][]string{} // By reason.
	for _, d := range m.needed() {
		if reason := m.reasons[d.name]; reason != "" {
			borrowed[reason] = append(borrowed[reason], d.name)
		} else if slices.Contains(m.exercises, d.name) {
			own = append(own, d.name)
		}
	}
	if len(borrowed) == 0 {
		return fmt.Sprintf("✓ mine/%s is YOUR OWN, from %s: %s.", m.name, notebook, strings.Join(own, ", "))
	}
	text := fmt.Sprintf("○ mine/%s is all OURS, as %s stands.", m.name, notebook)
	if len(own) > 0 {
		text = fmt.Sprintf("○ mine/%s is PARTLY your own, from %s: %s.", m.name, notebook, strings.Join(own, ", "))
	}
	for _, reason := range slices.Sorted(maps.Keys(borrowed)) {
		text += fmt.Sprintf("\n    Ours stands in where yours %s: %s.", reason, strings.Join(borrowed[reason], ", "))
	}
	return text
}

func writeFiles(folder string, files map[string]string) error {
	err := os.MkdirAll(folder, 0o700)
	for name, content := range files {
		err = cmp.Or(err, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
	}
	return err
}

// run runs a program in a folder, and returns what it wrote to standard error.
func run(folder, program string, arguments ...string) (string, error) {
	var stderr strings.Builder
	command := exec.CommandContext(context.Background(), program, arguments...)
	command.Dir, command.Stderr = folder, &stderr
	err := command.Run()
	return stderr.String(), err
}
