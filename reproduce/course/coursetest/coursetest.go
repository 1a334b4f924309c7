// Package coursetest tests a lesson's checks on the very solutions that its notebook holds.
package coursetest

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/tools/imports"

	"neurofit/reproduce/course/check"
	"neurofit/reproduce/course/source"
)

// Edit turns a solution into another answer: the one place where it has Old gets New.
// An empty Old stands for the whole solution.
type Edit struct {
	Old, New string
	Says     string // Words that the check's message must have.
	IsRight  bool   // It is another right answer, and must pass.
}

// answer is a function to judge, and the verdict that it must get.
type answer struct {
	name     string
	judge    string // A Go expression for its verdict.
	function string // Its declaration, if the notebook lacks it.
	outcome  check.Outcome
	says     string
}

var (
	solution  = regexp.MustCompile(`(?s)// BEGIN SOLUTION\n.*// END SOLUTION`)
	borrowing = regexp.MustCompile(`return lesson\.\w+\.Borrow\(\)\(.*\)`)
)

// Lesson tests every exercise of a notebook, such as "2-ddf". The solution must pass on inputs from many seeds.
// The stub, a constant and each wrong Edit must fail, and an exercise needs two of those.
// The line that a message offers to a student who is stuck must work, and earn nothing.
func Lesson(t *testing.T, notebook string, edits map[string][]Edit) {
	cells, err := source.Read(filepath.Join("..", "..", "..", "notebooks", "lessons", notebook+".ipynb"))
	if err != nil {
		t.Fatal(err)
	}
	var answers, borrowers []answer
	var exercises []source.Cell
	for i, cell := range cells {
		if !cell.IsExercise {
			continue
		}
		if call := exported(cell.ID) + ".Check(" + cell.ID + ")"; cells[i+1].Main != call {
			t.Fatalf("the cell after the exercise %s must be %s", cell.ID, call)
		}
		exercises = append(exercises, cell)
		answers = append(answers, answersTo(t, cell, edits[cell.ID])...)
	}
	if len(exercises) < 5 || len(exercises) != len(edits) {
		t.Errorf("the lesson has %d exercises, and edits for %d; it needs five or more", len(exercises), len(edits))
	}
	verdicts := judge(t, cells, answers)
	for _, cell := range exercises {
		borrower := edited(t, cell, "borrowed", Edit{New: borrowing.FindString(verdicts[cell.ID+"/stub"].Message)})
		borrower.outcome = check.Borrowed
		borrowers = append(borrowers, borrower)
	}
	judge(t, cells, borrowers)
}

func exported(function string) string {
	return "lesson." + check.Exported(function)
}

func answersTo(t *testing.T, cell source.Cell, edits []Edit) []answer {
	const seeds = 5
	exercise := exported(cell.ID)
	stub := edited(t, cell, "stub", Edit{New: "panic(check.NotWritten)"})
	stub.outcome = check.Unwritten
	constant := fmt.Sprintf("%s.Judge(constantLike(%s), check.Inputs{})", exercise, cell.ID)
	answers := []answer{stub, {name: cell.ID + "/constant", judge: constant, outcome: check.Wrong}}
	for seed := range seeds {
		judge := fmt.Sprintf("%s.Judge(%s, check.Inputs{Unseen: true, Seed: %d})", exercise, cell.ID, seed)
		name := fmt.Sprint(cell.ID, "/solution", seed)
		answers = append(answers, answer{name: name, judge: judge, outcome: check.Right})
	}
	mistakes := 0
	for i, edit := range edits {
		answers = append(answers, edited(t, cell, fmt.Sprint("edit", i), edit))
		if !edit.IsRight {
			mistakes++
		}
	}
	if mistakes < 2 {
		t.Errorf("%s needs two plausible mistakes, and has %d", cell.ID, mistakes)
	}
	return answers
}

// edited returns the cell's function after an edit, under a new name. A wrong answer must fail on the inputs
// that students see, and a right one must pass on those of marking too.
func edited(t *testing.T, cell source.Cell, label string, edit Edit) answer {
	if edit.Old == "" {
		edit.Old = solution.FindString(cell.Declarations)
	}
	if count := strings.Count(cell.Declarations, edit.Old); count != 1 {
		t.Fatalf("the cell of %s has %q %d times, and must have it once", cell.ID, edit.Old, count)
	}
	renamed := cell.ID + "_" + label
	code := strings.Replace(cell.Declarations, edit.Old, edit.New, 1)
	a := answer{
		name:     cell.ID + "/" + label,
		judge:    fmt.Sprintf("%s.Judge(%s, check.Inputs{Unseen: %t})", exported(cell.ID), renamed, edit.IsRight),
		function: strings.Replace(code, "func "+cell.ID+"(", "func "+renamed+"(", 1),
		outcome:  check.Wrong,
		says:     edit.Says,
	}
	if edit.IsRight {
		a.outcome = check.Right
	}
	return a
}

// program's constantLike gives the best constant that there is: the right answer to the first input.
const program = `
func constantLike[F any](f F) F {
	var first []reflect.Value
	return reflect.MakeFunc(reflect.TypeOf(f), func(arguments []reflect.Value) []reflect.Value {
		if first == nil {
			first = reflect.ValueOf(f).Call(arguments)
		}
		return first
	}).Interface().(F)
}

func main() {
	verdicts := map[string]check.Verdict{}
%s
	content, _ := json.Marshal(verdicts)
	os.WriteFile(os.Args[1], content, 0o600)
}
`

// judge compiles the answers beside the notebook's declarations, and holds each to its verdict.
func judge(t *testing.T, cells []source.Cell, answers []answer) (verdicts map[string]check.Verdict) {
	var functions, calls string
	for _, a := range answers {
		functions += a.function + "\n"
		calls += fmt.Sprintf("verdicts[%q] = %s\n", a.name, a.judge)
	}
	file, results := filepath.Join(t.TempDir(), "main.go"), filepath.Join(t.TempDir(), "verdicts.json")
	code, err := imports.Process(file, []byte(source.File("main", cells)+functions+fmt.Sprintf(program, calls)), nil)
	if err == nil {
		err = os.WriteFile(file, code, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	if output, err := exec.CommandContext(t.Context(), "go", "run", file, results).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	content, _ := os.ReadFile(results)
	if err := json.Unmarshal(content, &verdicts); err != nil {
		t.Fatal(err)
	}
	for _, a := range answers {
		got := verdicts[a.name]
		if got.Outcome != a.outcome || !strings.Contains(got.Message, a.says) {
			t.Errorf("%s should be %s, with the words %q, but got\n%s", a.name, a.outcome, a.says, got.Message)
		} else if got.Outcome == check.Wrong && a.function != "" {
			t.Logf("%s:\n%s", a.name, got.Message)
		}
	}
	return verdicts
}
