package project_test

import (
	"testing"

	"neurofit/reproduce/course/coursetest"
)

const (
	quietByMarking = `near := make([]bool, length)
for _, s := range spikes { for n := max(0, s-before); n <= min(length-1, s+after); n++ { near[n] = true } }
steps := []int{}
for n := 0; n+1 < length; n++ { if !near[n] { steps = append(steps, n) } }
return steps`
	normalEquations = `var gram mat.Dense
var right mat.VecDense
gram.Mul(x.T(), x)
right.MulVec(x.T(), y)
if err := w.SolveVec(&gram, &right);`
	spliceByDivision = `spliced := []float64{}
for j, k := range picks { for _, t := range spikes {
	if int(t/length) == k { spliced = append(spliced, math.Mod(t, length)+float64(j)*length) }
} }
return spliced`
)

func TestExercises(t *testing.T) {
	coursetest.Lesson(t, "7-project", map[string][]coursetest.Edit{
		"split": {
			{Old: "first + int(q*float64(n))", New: "int((p + q) * float64(n))", Says: "rounded down by itself"},
			{Old: "Slice(second, n)", New: "Slice(first, n)", Says: "share samples"},
			{Old: "Slice(second, n)", New: "Slice(second, n-1)", Says: "elements"},
			{Old: "int(p * float64(n))", New: "int(math.Floor(float64(len(cell.Voltage)) * p))", IsRight: true},
		},
		"quietSteps": {
			{Old: "range length - 1", New: "range length", Says: "no sample follows"},
			{Old: "n <= s+after", New: "n < s+after", Says: "s + after is kept"},
			{Old: "s-before <= n && n <= s+after", New: "s-before < n && n < s+after", Says: "both ends"},
			{Old: "s-before <= n && n <= s+after", New: "n-before <= s && s <= n+after", Says: "changed places"},
			{New: quietByMarking, IsRight: true},
		},
		"fitMembrane": {
			{Old: "-cell.Step / a", New: "-1 / a", Says: "in samples"},
			{Old: "a, b, c := w", New: "a, b, c := -w", Says: "a sign"},
			{Old: "[n+1]-cell.Voltage[n]", New: "[n+1]", Says: "the change of the voltage"},
			{Old: "i, n := range steps {", New: "i := range steps {\nn := i", Says: "steps[i]"},
			{Old: "if err := w.SolveVec(x, y);", New: normalEquations, IsRight: true},
		},
		"integrateAndFire": {
			{Old: "v = m.Rest", New: "v = lesson.Peak", Says: "only drawn"},
			{Old: "extra += trigger.Jump", New: "", Says: "does not rise"},
			{Old: "extra *= math.Exp(-h / trigger.Decay)", New: "", Says: "never falls"},
			{Old: "current[n]", New: "current[n+1]", Says: "should use current[n]"},
			{Old: "extra += trigger.Jump", New: "extra = trigger.Jump", Says: "Hint"},
			{Old: "v >= trigger.Threshold+extra", New: "!(v-extra < trigger.Threshold)", IsRight: true},
		},
		"choose": {
			{Old: "s > scores[best]", New: "s >= scores[best]", Says: "a tie"},
			{Old: "!math.IsNaN(s) && ", New: "", Says: "nothing beats it"},
			{Old: "!math.IsNaN(s)", New: "s > 0", Says: "can be negative"},
			{
				New:     "top := slices.MaxFunc(scores, cmp.Compare)\nreturn slices.Index(scores, top)",
				IsRight: true,
			},
		},
		"splice": {
			{Old: "t+float64(j-k)*length", New: "t+float64(j-j)", Says: "keep their old times"},
			{Old: "t+float64(j-k)*length", New: "t-from+float64(j-j)", Says: "end to end"},
			{Old: "t < from+length", New: "t <= from+length", Says: "on a border"},
			{New: spliceByDivision, IsRight: true},
		},
		"pairedLeads": {
			{Old: "gammaA-gammaB", New: "gammaB-gammaA", Says: "a sign"},
			{Old: "length * float64(len(picks))", New: "length", Says: "as long as its segments together"},
			{Old: "splice(b, length, picks)", New: "b", Says: "the same picks"},
			{Old: "float64(len(picks))", New: "float64(len(draws[0]))", IsRight: true},
		},
		"interval": {
			{Old: "(1 - level) / 2", New: "(1 - level)", Says: "half of it each"},
			{Old: "math.Round", New: "", Says: "rounded down"},
			{Old: "slices.Sort(sorted)", New: "", Says: "not sorted"},
			{Old: "slices.Clone(values)", New: "values", Says: "changed its argument"},
			{Old: "math.Round((1 - level) / 2", New: "(0.5 + (0.5 - level/2)", IsRight: true},
		},
	})
}
