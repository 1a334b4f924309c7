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

// divide cuts the test into parts. Repeats of a stimulus share theirs, since
// a model errs alike in each. In a family of steps, each step is one part.
func (s *study) divide() {
	stimulusOf := make([]int, len(s.Test))
	for stimulus, sweeps := range s.stimuli {
		for _, k := range sweeps {
			stimulusOf[k] = stimulus
		}
	}
	perStimulus := max(partCount/len(s.stimuli), 1)
	if s.steps != nil {
		perStimulus = 1
	}
	s.parts = perStimulus * len(s.stimuli)
	s.partOf = make([]int, 0, len(s.truth))
	for k, sweep := range s.Test {
		first := stimulusOf[k] * perStimulus
		n := s.scoredSamples(sweep)
		for i := range n {
			s.partOf = append(s.partOf, first+i*perStimulus/n)
		}
	}
}

// omissions scores a forecast of the whole test once without each part. Its spikes are given by sweep.
func (s study) omissions(forecast []float64, spikes [][]float64) []Omission {
	squares := make([]float64, s.parts) // Of the errors in each part, mV².
	samples := make([]float64, s.parts)
	for i, part := range s.partOf {
		miss := forecast[i] - s.truth[i]
		squares[part] += miss * miss
		samples[part]++
	}
	step := s.Test[0].Step
	want, got := s.join(s.want), s.join(spikes)
	omissions := make([]Omission, s.parts)
	for part := range omissions {
		isOutside := func(time float64) bool {
			sample := min(int(time/step), len(s.partOf)-1)
			return s.partOf[sample] != part
		}
		wantLeft, gotLeft := where(want, isOutside), where(got, isOutside)
		samplesLeft := float64(len(s.truth)) - samples[part]
		omissions[part] = Omission{
			Coincidence4: score.Coincidence(wantLeft, gotLeft, 4, samplesLeft*step),
			RMSE:         math.Sqrt((floats.Sum(squares) - squares[part]) / samplesLeft),
			CountError:   score.CountError(s.countBySweep(wantLeft), s.countBySweep(gotLeft)),
		}
	}
	return omissions
}

// countBySweep returns how many of some rising times in truth, in ms, fall in each test sweep.
func (s study) countBySweep(times []float64) []float64 {
	var ends []float64 // ms.
	for _, sweep := range s.Test {
		ends = append(ends, float64(s.scoredSamples(sweep))*s.Test[0].Step)
	}
	floats.CumSum(ends, ends)
	counts := make([]float64, len(ends))
	k := 0
	for _, time := range times {
		for k < len(ends)-1 && time > ends[k] {
			k++
		}
		counts[k]++
	}
	return counts
}

// lead returns that of one method over another, or false if the test has too few parts. Its interval
// is Tukey's jackknife: with dᵢ the lead in the median over seeds when part i of n is left out,
//
//	standard error² = (n − 1)/n · Σᵢ (dᵢ − mean d)²
func lead(best, other Row, by ranking) (Lead, bool) {
	without := func(row Row, part int) float64 {
		var merits []float64
		for _, trial := range row.scoredTrials() {
			merits = append(merits, by.meritWithout(trial.Omissions[part]))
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
	value := by.merit(best) - by.merit(other)
	return Lead{Over: other.Method, Value: value, Low: value - reach, High: value + reach}, true
}

// resolve says how far the test tells the best of some ranked methods from the others.
func (r *Result) resolve(ranked []Row, by ranking) {
	var tied []string
	for _, other := range ranked[1:] {
		l, ok := lead(ranked[0], other, by)
		if !ok {
			continue
		}
		r.Leads = append(r.Leads, l)
		if l.Low <= 0 {
			tied = append(tied, l.Over)
		}
	}
	if len(r.Leads) == 0 {
		return
	}
	best := ranked[0].Method
	next := r.Leads[0]
	r.Resolution = fmt.Sprintf("In %s, %s leads %s by %.2f (90%% interval %.2f to %.2f). ",
		by.name, best, next.Over, next.Value, next.Low, next.High)
	if len(tied) == 0 {
		r.Resolution += fmt.Sprintf("The test can tell %s apart from every other method.", best)
		return
	}
	const format = "The test cannot tell %s apart from %s; being the best of those, its score flatters it."
	r.Resolution += fmt.Sprintf(format, best, strings.Join(tied, " or "))
}

// tiedWith reports whether the test cannot tell the best method from another.
func (r *Result) tiedWith(method string) bool {
	return slices.ContainsFunc(r.Leads, func(l Lead) bool { return l.Over == method && l.Low <= 0 })
}
