package check

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
)

// Outcome is how a check ended. Only Right earns points.
type Outcome string

// The outcomes.
const (
	Right     Outcome = "right"
	Wrong     Outcome = "wrong"
	Unwritten Outcome = "unwritten" // The function, or one that it calls, is still the stub.
	Borrowed  Outcome = "borrowed"
	Endless   Outcome = "endless"
)

// Verdict is the outcome of a check, and what the student is told.
type Verdict struct {
	Outcome Outcome
	Message string
}

// Judge tries f on the inputs. What f prints is shown for the input on which it fails, and for no other.
func (e *Exercise[F]) Judge(f F, inputs Inputs) Verdict {
	ours := e.try(e.spec.Ours, inputs)
	for _, t := range ours {
		if fault := e.fault(t, t); fault != "" {
			panic(fmt.Sprintf("our own %s fails its check on%s\n%s", e.name(), describe(t), fault))
		}
	}
	e.borrowed.Store(false)
	yours := e.try(f, inputs)
	if e.borrowed.Load() || callsLibrary(f) {
		const message = "○ %s borrows ours. You can go on, and come back: it earns its points once it is your own."
		return Verdict{Borrowed, fmt.Sprintf(message, e.name())}
	}
	if last := yours[len(yours)-1]; last.endless != "" {
		problem := fmt.Sprintf("it %s.\nLook for a loop whose condition never turns false.", last.endless)
		return Verdict{Endless, e.failure(last, problem)}
	}
	for i, t := range yours {
		if t.crash != nil && t.crash.isStub() {
			return Verdict{Unwritten, e.unwritten(t.crash.function)}
		}
		if fault := e.fault(t, ours[i]); fault != "" {
			inputs.trials()[i].run(func(again *Trial) { e.spec.Trial(again, f) })
			if !strings.HasPrefix(fault, rightButChanged) { // That fault is its own explanation.
				if changed := t.changedInput(); changed != "" {
					fault += "\nIt also changed its argument " + changed + ", which it should leave as it is."
				}
				fault += "\n" + e.advice(yours, ours, inputs)
			}
			return Verdict{Wrong, e.failure(t, fault)}
		}
	}
	return Verdict{Right, fmt.Sprintf("✓ %s is right on all %d inputs.", e.name(), len(yours))}
}

// try runs the trials on f, and drops what it prints. It stops at one that does not end,
// and then leaves os.Stdout shut, since that loop may go on printing.
func (e *Exercise[F]) try(f F, inputs Inputs) []*Trial {
	stdout := os.Stdout
	os.Stdout = nil // Writing to a nil file fails, and does nothing else.
	trials := inputs.trials()
	for i, t := range trials {
		t.run(func(t *Trial) { e.spec.Trial(t, f) })
		if t.endless != "" {
			return trials[:i+1]
		}
	}
	os.Stdout = stdout
	return trials
}

const rightButChanged = "it gave the right result, but changed its argument "

// fault says how a trial differs from ours, or returns "".
func (e *Exercise[F]) fault(t, ours *Trial) string {
	if t.endless != "" {
		return "it " + t.endless + "."
	}
	for i, got := range t.results[:min(len(t.results), len(ours.results))] {
		if want := ours.results[i]; !got.matches(want.value, e.tolerance()) {
			return difference(got, want, e.tolerance())
		}
	}
	switch changed := t.changedInput(); {
	case t.broken != "":
		return t.broken
	case t.crash != nil:
		return "it " + t.crash.String()
	case len(t.results) != len(ours.results):
		return fmt.Sprintf("it gave %d results, where %d were expected.", len(t.results), len(ours.results))
	case changed != "":
		const remedy = "A slice shares its elements with the caller's, so work on a copy. slices.Clone copies one\n" +
			"slice, but not the slices within it; mat.DenseCopyOf copies a matrix."
		return rightButChanged + changed + ".\n" + remedy
	}
	return ""
}

func difference(got, want result, tolerance float64) string {
	text := fmt.Sprintf("it gave\n    %s = %s\nbut we expected\n    %s = %s", got.name, got.text, want.name, want.text)
	if yours, ours, found := got.otherLength(want.value); found {
		const message = "\n%s has %d elements, and should have %d."
		return text + fmt.Sprintf(message, got.name+ours.place, yours.length, ours.length)
	}
	if len(got.numbers) != len(want.numbers) {
		return text
	}
	i := firstDifference(got.numbers, want.numbers, tolerance)
	if i < 0 || len(got.numbers) == 1 && got.text != want.text {
		return text
	}
	yours, ours := number(got.numbers[i]), number(want.numbers[i])
	if yours == ours { // They differ beyond the digits shown.
		yours, ours = fmt.Sprint(got.numbers[i]), fmt.Sprint(want.numbers[i])
	}
	const message = "\nThe first difference: %s is %s, and should be %s."
	return text + fmt.Sprintf(message, got.name+got.places[i], yours, ours)
}

// advice names the mistake if it can, and otherwise gives the hint.
func (e *Exercise[F]) advice(yours, ours []*Trial, inputs Inputs) string {
	for _, mistake := range e.spec.Mistakes {
		if slices.EqualFunc(yours, e.try(mistake.Func, inputs), e.endAlike) {
			return "Likely cause: " + mistake.Says
		}
	}
	var lines []string
	if pattern := recognise(yours, ours, e.tolerance()); pattern != "" {
		lines = append(lines, "Likely cause: "+pattern)
	}
	lines = append(lines, "Hint: "+e.spec.Hint)
	if len(e.spec.Uses) > 0 {
		lines = append(lines, "This builds on "+strings.Join(e.spec.Uses, ", ")+": mend a failure there first.")
	}
	return strings.Join(lines, "\n")
}

// endAlike reports whether two trials gave the same results, or both crashed.
func (e *Exercise[F]) endAlike(a, b *Trial) bool {
	same := func(x, y result) bool { return x.matches(y.value, e.tolerance()) }
	return slices.EqualFunc(a.results, b.results, same) && (a.crash == nil) == (b.crash == nil) &&
		a.broken == b.broken && a.changedInput() == b.changedInput()
}

func (e *Exercise[F]) failure(t *Trial, problem string) string {
	return fmt.Sprintf("✗ %s is not right yet. With%s\n%s\n%s", e.name(), describe(t), problem, e.howToBorrow())
}

func (e *Exercise[F]) unwritten(stub string) string {
	if slices.Contains(e.spec.Uses, stub) {
		return fmt.Sprintf("○ %s waits for %s, which is not written yet.", e.name(), stub)
	}
	const message = "○ %s is not written yet. " +
		"Put your code in place of its panic, run that cell, and check again.\n%s"
	return fmt.Sprintf(message, cmp.Or(stub, e.name()), e.howToBorrow())
}

// Exported returns the name under which a lesson's package exports the exercise of a function: "Embed" for "embed".
func Exported(function string) string { return strings.ToUpper(function[:1]) + function[1:] }

// howToBorrow gives the line to paste.
func (e *Exercise[F]) howToBorrow() string {
	arguments := strings.TrimPrefix(e.spec.Call, e.name())
	const message = "Stuck? To go on with ours, make this its body: return lesson.%s.Borrow()%s"
	return fmt.Sprintf(message, Exported(e.name()), arguments)
}

func describe(t *Trial) (text string) {
	for _, in := range t.inputs {
		text += "\n    " + in.name + " = " + in.before.text
	}
	return text
}

func (e *Exercise[F]) name() string {
	name, _, _ := strings.Cut(e.spec.Call, "(")
	return name
}

func (e *Exercise[F]) tolerance() float64 { return cmp.Or(e.spec.Tolerance, 1e-7) }
