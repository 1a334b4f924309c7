package compare

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"neurofit/internal/num"
	"neurofit/lib/score"
	"neurofit/lib/spike"
)

// partCount is about how many parts a test is cut into, to see how much a score owes to any one.
const partCount = 20

// Omission is a trial's scores without one part of the test.
type Omission struct{ Coincidence4, RMSE, CountError float64 }

// Lead is how far the best method is ahead of another in the score that ranks
// them, with a 90% interval for another test of the same kind.
type Lead struct {
	Over  string  `json:"over"`
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// parts returns the part that each sample of truth belongs to, and their number.
// Repeats of a stimulus share their parts, since a model errs alike in each. A step is one part.
func (p Problem) parts(steps bool) (partOf []int, count int) {
	stimuli, stimulusOf := p.stimuli(), map[int]int{}
	for s, sweeps := range stimuli {
		for _, k := range sweeps {
			stimulusOf[k] = s
		}
	}
	each := max(partCount/len(stimuli), 1)
	if steps {
		each = 1
	}
	for k, sweep := range p.Test {
		n := len(p.scored(sweep, sweep.Voltage))
		for i := range n {
			partOf = append(partOf, stimulusOf[k]*each+i*each/n)
		}
	}
	return partOf, each * len(stimuli)
}

// omissions scores a forecast of the whole test once without each part.
func (p Problem) omissions(forecast []float64, steps bool) []Omission {
	truth, step := p.truth(), p.Test[0].Step
	partOf, count := p.parts(steps)
	squares, samples := make([]float64, count), make([]float64, count)
	for i, part := range partOf {
		miss := forecast[i] - truth[i]
		squares[part], samples[part] = squares[part]+miss*miss, samples[part]+1
	}
	want, got := spike.Crossings(truth, step, p.Threshold), spike.Crossings(forecast, step, p.Threshold)
	var ends []float64 // Of each sweep in truth, ms.
	for _, sweep := range p.Test {
		ends = append(ends, float64(len(p.scored(sweep, sweep.Voltage)))*step)
	}
	floats.CumSum(ends, ends)
	bySweep := func(times []float64) []float64 {
		counts := make([]float64, len(ends))
		for _, time := range times {
			k, _ := slices.BinarySearch(ends, time)
			counts[k]++
		}
		return counts
	}
	omissions := make([]Omission, count)
	for part := range omissions {
		without := func(times []float64) []float64 {
			return slices.DeleteFunc(slices.Clone(times), func(t float64) bool { return partOf[int(t/step)] == part })
		}
		left := float64(len(truth)) - samples[part]
		omissions[part] = Omission{
			Coincidence4: score.Coincidence(without(want), without(got), 4, left*step),
			RMSE:         math.Sqrt((floats.Sum(squares) - squares[part]) / left),
			CountError:   score.CountError(bySweep(without(want)), bySweep(without(got))),
		}
	}
	return omissions
}

// lead is Tukey's jackknife, in pairs, of the median over seeds. merit is higher for the better.
func lead(best, other Row, value float64, merit func(Omission) float64) (Lead, bool) {
	without := func(row Row, part int) float64 {
		var merits []float64
		for _, trial := range row.scoredTrials() {
			merits = append(merits, merit(trial.Omissions[part]))
		}
		return num.Median(merits)
	}
	all := slices.Concat(best.scoredTrials(), other.scoredTrials())
	n := len(all[0].Omissions)
	if n < 2 || slices.ContainsFunc(all, func(t Trial) bool { return len(t.Omissions) != n }) {
		return Lead{}, false
	}
	differences := make([]float64, n)
	for part := range differences {
		differences[part] = without(best, part) - without(other, part)
	}
	standardError := math.Sqrt(float64(n-1) * stat.PopVariance(differences, nil))
	reach := distuv.StudentsT{Sigma: standardError, Nu: float64(n - 1)}.Quantile(0.95)
	if !(reach > 0) {
		reach = 0
	}
	return Lead{other.Method, value, value - reach, value + reach}, true
}

// resolve says how far the test tells the best of some ranked methods from the others.
func (r *Result) resolve(ranked []Row, by ranking) {
	var tied []string
	for _, other := range ranked[1:] {
		if l, ok := lead(ranked[0], other, by.merit(ranked[0])-by.merit(other), by.omitted); ok {
			if r.Leads = append(r.Leads, l); l.Low <= 0 {
				tied = append(tied, l.Over)
			}
		}
	}
	if len(r.Leads) == 0 {
		return
	}
	next, best := r.Leads[0], ranked[0].Method
	r.Resolution = fmt.Sprintf("In %s, %s leads %s by %.2f (90%% interval %.2f to %.2f). ", by.name, best, next.Over, next.Value, next.Low, next.High)
	if len(tied) == 0 {
		r.Resolution += fmt.Sprintf("The test can tell %s apart from every other method.", best)
		return
	}
	r.Resolution += fmt.Sprintf("The test cannot tell %s apart from %s; being the best of those, its score flatters it.", best, strings.Join(tied, " or "))
}

// tiedWith reports whether the test cannot tell the best method from another.
func (r *Result) tiedWith(method string) bool {
	return slices.ContainsFunc(r.Leads, func(l Lead) bool { return l.Over == method && l.Low <= 0 })
}
