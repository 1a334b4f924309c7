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

// divide cuts the test into parts. Repeats of a stimulus share theirs, since a model errs alike in each. A step is one part.
func (s *study) divide() {
	stimulusOf := make([]int, len(s.Test))
	for stimulus, sweeps := range s.stimuli {
		for _, k := range sweeps {
			stimulusOf[k] = stimulus
		}
	}
	each := max(partCount/len(s.stimuli), 1)
	if s.steps != nil {
		each = 1
	}
	s.partOf, s.parts = make([]int, 0, len(s.truth)), each*len(s.stimuli)
	for k, sweep := range s.Test {
		n := len(s.scored(sweep, sweep.Voltage))
		for i := range n {
			s.partOf = append(s.partOf, stimulusOf[k]*each+i*each/n)
		}
	}
}

// omissions scores a forecast of the whole test once without each part. Its spikes are given by sweep.
func (s study) omissions(forecast []float64, spikes [][]float64) []Omission {
	step := s.Test[0].Step
	squares, samples := make([]float64, s.parts), make([]float64, s.parts)
	for i, part := range s.partOf {
		miss := forecast[i] - s.truth[i]
		squares[part], samples[part] = squares[part]+miss*miss, samples[part]+1
	}
	var ends []float64 // Of each sweep in truth, ms.
	for _, sweep := range s.Test {
		ends = append(ends, float64(len(s.scored(sweep, sweep.Voltage)))*step)
	}
	floats.CumSum(ends, ends)
	bySweep := func(times []float64) []float64 {
		counts, k := make([]float64, len(ends)), 0
		for _, time := range times {
			for k < len(ends)-1 && time > ends[k] {
				k++
			}
			counts[k]++
		}
		return counts
	}
	want, got, omissions := s.join(s.want), s.join(spikes), make([]Omission, s.parts)
	for part := range omissions {
		isInPart := func(time float64) bool { return s.partOf[min(int(time/step), len(s.partOf)-1)] == part }
		wantLeft, gotLeft := slices.DeleteFunc(slices.Clone(want), isInPart), slices.DeleteFunc(slices.Clone(got), isInPart)
		left := float64(len(s.truth)) - samples[part]
		omissions[part] = Omission{
			Coincidence4: score.Coincidence(wantLeft, gotLeft, 4, left*step),
			RMSE:         math.Sqrt((floats.Sum(squares) - squares[part]) / left),
			CountError:   score.CountError(bySweep(wantLeft), bySweep(gotLeft)),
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
