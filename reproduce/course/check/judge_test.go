package check

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
)

type sumsFunc = func(x []float64) []float64

// runningSums is the right answer, by its definition.
func runningSums(x []float64) []float64 {
	sums := slices.Clone(x)
	for i := 1; i < len(sums); i++ {
		sums[i] += sums[i-1]
	}
	return sums
}

func newSums() *Exercise[sumsFunc] {
	return New(Spec[sumsFunc]{
		Call: "sums(x)",
		Ours: runningSums,
		Trial: func(t *Trial, sums sumsFunc) {
			x := t.Numbers(3+t.Round, 1, 9)
			t.Given("x", x)
			t.Got("sums", sums(x))
		},
		Mistakes: []Mistake[sumsFunc]{{Says: "nothing is added.", Func: slices.Clone[[]float64]}},
		Hint:     "keep a total.",
	})
}

// then returns the right answer, spoilt by change.
func then(change func([]float64) []float64) sumsFunc {
	return func(x []float64) []float64 { return change(runningSums(x)) }
}

func each(change func(float64) float64) sumsFunc {
	return then(func(sums []float64) []float64 { return mapped(sums, change) })
}

func TestEachMistakeIsNamed(t *testing.T) {
	cases := map[string]sumsFunc{
		"nothing is added":         slices.Clone[[]float64],
		"a sign":                   each(func(x float64) float64 { return -x }),
		"0.5 times":                each(func(x float64) float64 { return x / 2 }),
		"off by +3":                each(func(x float64) float64 { return x + 3 }),
		"every value is 0":         each(func(float64) float64 { return 0 }),
		"NaN and Inf come":         each(func(float64) float64 { return math.NaN() }),
		"Hint: keep a total":       each(math.Sqrt),
		"reverse order":            then(reversed),
		"an index off by one":      then(func(s []float64) []float64 { return append([]float64{0}, s[:len(s)-1]...) }),
		"2 elements, and should":   then(func(s []float64) []float64 { return s[1:] }),
		"whatever the input":       func([]float64) []float64 { return []float64{1, 2, 3} },
		"index out of range [3]":   func(x []float64) []float64 { return []float64{x[3]} },
		"changed its argument x.":  func(x []float64) []float64 { copy(x, runningSums(x)); return x },
		"also changed its argumen": func(x []float64) []float64 { slices.Reverse(x); return runningSums(x) },
		"The first difference: su": each(func(x float64) float64 { return x * (1 + 1e-6) }),
	}
	for words, wrong := range cases {
		got := newSums().Judge(wrong, Inputs{})
		isCalm := !strings.Contains(got.Message, "goroutine")
		if got.Outcome != Wrong || !strings.Contains(got.Message, words) || !isCalm {
			t.Errorf("want a failure that says %q, got %s:\n%s", words, got.Outcome, got.Message)
		}
		if !strings.Contains(got.Message, "x = [") {
			t.Errorf("the input is missing from\n%s", got.Message)
		}
	}
}

func TestOutcomesWithoutAHint(t *testing.T) {
	exercise := newSums()
	cases := map[Outcome]sumsFunc{
		Right:     each(func(x float64) float64 { return x * (1 + 1e-12) }),
		Unwritten: func([]float64) []float64 { panic(NotWritten) },
		Borrowed:  func(x []float64) []float64 { return exercise.Borrow()(x) },
	}
	for want, f := range cases {
		if got := exercise.Judge(f, Inputs{}); got.Outcome != want || strings.Contains(got.Message, "Hint") {
			t.Errorf("want %s and no hint, got %s:\n%s", want, got.Outcome, got.Message)
		}
	}
}

func TestMarkingTriesInputsThatStudentsHaveNotSeen(t *testing.T) {
	learnt := map[string][]float64{}
	newSums().Judge(func(x []float64) []float64 {
		learnt[fmt.Sprint(x)] = runningSums(x)
		return runningSums(x)
	}, Inputs{})
	byHeart := func(x []float64) []float64 { return learnt[fmt.Sprint(x)] }
	if got := newSums().Judge(byHeart, Inputs{}); got.Outcome != Right {
		t.Errorf("a student's inputs changed between two checks:\n%s", got.Message)
	}
	for seed := range uint64(3) {
		if got := newSums().Judge(byHeart, Inputs{Unseen: true, Seed: seed}); got.Outcome != Wrong {
			t.Errorf("answers learnt by heart are %s under seed %d", got.Outcome, seed)
		}
	}
}

func TestAFunctionThatNeverReturnsIsGivenUp(t *testing.T) {
	limit, stdout := timeLimit, os.Stdout
	timeLimit = time.Second
	got := newSums().Judge(func([]float64) []float64 { <-t.Context().Done(); return nil }, Inputs{})
	timeLimit, os.Stdout = limit, stdout
	if got.Outcome != Endless || !strings.Contains(got.Message, "x = [") {
		t.Errorf("got %s:\n%s", got.Outcome, got.Message)
	}
}

func TestValuesAreShownWithTheirPlaces(t *testing.T) {
	type fit struct {
		Weights *mat.VecDense
		Gram    mat.Matrix
		Spare   *mat.Dense
		Done    bool
	}
	v := valueOf(fit{mat.NewVecDense(2, []float64{1, 2}), mat.NewDense(1, 2, []float64{3, 4}).T(), nil, true})
	const text = "{Weights: [1, 2], Gram: [[3], [4]], Spare: nil, Done: true}"
	places := []string{".Weights[0]", ".Weights[1]", ".Gram[0][0]", ".Gram[1][0]", ".Done"}
	if v.text != text || !slices.Equal(v.places, places) || !slices.Equal(v.numbers, []float64{1, 2, 3, 4, 1}) {
		t.Errorf("got %+v", v)
	}
}

// The text is what Go 1.26 prints for an endless recursion, shortened.
func TestAFatalErrorBecomesOneMessage(t *testing.T) {
	const stderr = "a student's println\nruntime: goroutine stack exceeds 67108864-byte limit\n" +
		"fatal error: stack overflow\n\nruntime stack:\nruntime.throw({0x5c, 0x0})\n\t/go/panic.go:1229 +0x48\n" +
		"\ngoroutine 7 [running]:\nmain.embed({0x1, 0x8, 0x8})\n\t/nowhere/main.go:7 +0x45\n"
	var shown strings.Builder
	stopped := watch(strings.NewReader(stderr), &shown)
	if stopped == nil || *stopped != (crash{reason: "stack overflow", function: "embed"}) {
		t.Errorf("the crash is %+v", stopped)
	}
	if shown.String() != "a student's println\n" {
		t.Errorf("the student saw %q", shown.String())
	}
}
