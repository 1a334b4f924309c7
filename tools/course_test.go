//go:build unix

package tools_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// lesson is a notebook as JSON, so that an edit keeps every field.
type lesson map[string]any

func readLesson(t *testing.T, path string) (l lesson) {
	t.Helper()
	content, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(content, &l)
	}
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func (l lesson) cells() []any { return l["cells"].([]any) }

func (l lesson) sources() (sources []string) {
	for _, cell := range l.cells() {
		text := ""
		for _, line := range cell.(map[string]any)["source"].([]any) {
			text += line.(string)
		}
		sources = append(sources, text)
	}
	return sources
}

var solutionRegion = regexp.MustCompile(`(?s)// BEGIN SOLUTION\n(.*)// END SOLUTION`)

// answering replaces the body of an exercise.
func (l lesson) answering(t *testing.T, exercise, body string) lesson {
	sources := l.sources()
	i := slices.IndexFunc(sources, func(s string) bool { return strings.Contains(s, "func "+exercise+"(") })
	if i < 0 {
		t.Fatal("there is no exercise", exercise)
	}
	l.cells()[i].(map[string]any)["source"] = []any{solutionRegion.ReplaceAllLiteralString(sources[i], body)}
	return l
}

// withoutChecks deletes the checks, and the marks by which nbgrader knows the other cells.
func (l lesson) withoutChecks() lesson {
	var kept []any
	for i, source := range l.sources() {
		if cell := l.cells()[i].(map[string]any); !strings.Contains(source, ".Check(") {
			cell["metadata"] = map[string]any{}
			kept = append(kept, cell)
		}
	}
	l["cells"] = kept
	return l
}

func (l lesson) save(t *testing.T, path string) {
	content, err := json.Marshal(l)
	if err != nil {
		t.Fatal(err)
	}
	saveFile(t, path, content)
}

func saveFile(t *testing.T, path string, content []byte) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
}

func lessonFiles(t *testing.T, only string) (names []string) {
	paths, _ := filepath.Glob(filepath.Join(checkout(t), "notebooks", "lessons", "*.ipynb"))
	for _, path := range paths {
		isNamed := func(name string) bool { return name == "all" || strings.HasSuffix(path, name+".ipynb") }
		if slices.ContainsFunc(strings.Fields(only), isNamed) {
			names = append(names, filepath.Base(path))
		}
	}
	if len(names) == 0 {
		t.Fatal("no lesson is called", only)
	}
	return names
}

func TestCourse(t *testing.T) {
	only := os.Getenv("NEUROFIT_TEST_COURSE")
	if only == "" {
		t.Skip("takes minutes; `make test-course` runs it")
	}
	work := t.TempDir()
	teacher := newShell(t, checkout(t)).with("NEUROFIT_WORK=" + work)
	teacher.run("make course")
	t.Run("the copies hold no answer", func(t *testing.T) { noAnswers(t, teacher.as(t), work) })
	t.Run("an untouched copy runs to its end", func(t *testing.T) { untouched(t, teacher.as(t), work, only) })
	t.Run("marking", func(t *testing.T) { marking(t, teacher.as(t), work, only) })
	t.Run("a student's work is kept", func(t *testing.T) {
		const script = `echo mine >"$1"; make -s course >/dev/null; cat "$1"`
		if kept := teacher.as(t).run(script, work+"/course/lessons/2-ddf.ipynb"); kept != "mine\n" {
			t.Errorf("it now holds %.100q", kept)
		}
	})
}

// noAnswers also holds our copies to those that nbgrader makes of the same lessons.
func noAnswers(t *testing.T, teacher shell, work string) {
	folder := t.TempDir()
	teacher.run(`mkdir -p "$1/source/all"; cp notebooks/lessons/*.ipynb "$1/source/all"
		cp notebooks/lessons/nbgrader_config.json "$1"
		cd "$1"; PATH="$2/.tools/grader/bin:$PATH" nbgrader generate_assignment all`, folder, checkout(t))
	for _, name := range lessonFiles(t, "all") {
		copied := readLesson(t, filepath.Join(work, "course", "lessons", name)).sources()
		if !slices.Equal(copied, readLesson(t, filepath.Join(folder, "release", "all", name)).sources()) {
			t.Errorf("our copy of %s is not nbgrader's", name)
		}
		for _, source := range readLesson(t, filepath.Join(checkout(t), "notebooks", "lessons", name)).sources() {
			answer := solutionRegion.FindStringSubmatch(source)
			if answer != nil && strings.Contains(strings.Join(copied, "\n"), strings.TrimSpace(answer[1])) {
				t.Errorf("the copy of %s holds\n%s", name, answer[1])
			}
		}
	}
	if found := teacher.run(`grep -rl 'BEGIN SOLUTION' "$1/course" || true`, work); found != "" {
		t.Errorf("these hold a solution:\n%s", found)
	}
}

func untouched(t *testing.T, student shell, work, only string) {
	const runAll = `sh tools/run.sh jupyter-nbconvert --execute --to markdown --stdout --no-input "$1" 2>/dev/null`
	for _, name := range lessonFiles(t, only) {
		shown := student.run(runAll, filepath.Join(work, "course", "lessons", name))
		expect(t, shown, "is not written yet. Put")
		for _, unwanted := range []string{"goroutine ", "Hint:", "✗ This cell", "is not right yet. With"} {
			if strings.Contains(shown, "    "+unwanted) { // Indented, as output is.
				t.Errorf("%s shows %q", name, unwanted)
			}
		}
	}
}
