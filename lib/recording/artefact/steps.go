package artefact

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/internal/num"
	"neurofit/lib/recording"
)

const (
	medianSpan   = 16  // ms: over twice the length of an artefact, so that a running median passes it by.
	shortestStep = 20  // ms.
	edgeSpan     = 1.5 // ms on either side of a step's edge, where a filter rounds it or rings.
)

// levels is a protocol of steps, without its noise.
type levels struct {
	currents [][]float64
	outlying float64 // How far from its level a sample is no longer noise.
}

// level returns nil unless every current consists of steps. It reads no voltage.
func level(sweeps []recording.Recording) *levels {
	smooth := make([]recording.Recording, len(sweeps))
	var misses []float64
	for k, sweep := range sweeps {
		smooth[k].Current = runningMedian(sweep.Current, sweep.Samples(medianSpan)/2)
		for i := 0; i < sweep.Len(); i += sweep.Len()/10_000 + 1 {
			misses = append(misses, math.Abs(sweep.Current[i]-smooth[k].Current[i]))
		}
	}
	noise, span := 1.4826*num.Median(misses), currentRange(smooth) // The first is a standard deviation.
	l := &levels{outlying: max(6*noise, 0.03*span)}
	for k, sweep := range sweeps {
		steps := steady(smooth[k].Current, max(noise, 0.02*span), max(sweep.Samples(shortestStep), 4))
		if steps == nil {
			return nil
		}
		l.currents = append(l.currents, join(steps, sweep.Current, sweep.Samples(medianSpan)/2))
	}
	return l
}

// stretch is a run of samples at one level.
type stretch struct {
	from, to int
	level    float64
}

// steady returns the long stretches of some values, or nil unless they fill nearly all the time.
func steady(values []float64, tolerance float64, shortest int) (steps []stretch) {
	const steadyShare = 0.9
	edges, filled := split(values, tolerance, 4*len(values)/shortest+20), 0
	for i := 1; i < len(edges); i++ {
		next := stretch{edges[i-1], edges[i], num.Median(values[edges[i-1]:edges[i]])}
		if next.to-next.from < shortest {
			continue
		}
		filled += next.to - next.from
		if last := len(steps) - 1; last >= 0 && math.Abs(next.level-steps[last].level) <= 2*tolerance {
			next.from, steps = steps[last].from, steps[:last]
			next.level = num.Median(values[next.from:next.to])
		}
		steps = append(steps, next)
	}
	spread := func(s stretch) bool { return math.Abs(values[s.to-1]-values[s.from]) > 4*tolerance } // As on a slow ramp.
	if float64(filled) < steadyShare*float64(len(values)) || slices.ContainsFunc(steps, spread) {
		return nil
	}
	return steps
}

// join returns the steps as a current. An artefact near an edge moves it in a
// running median, so each edge is placed, within a reach, where the measured current agrees best.
func join(steps []stretch, measured []float64, reach int) []float64 {
	current, from := make([]float64, len(measured)), 0
	for i, s := range steps {
		edge := len(measured)
		if i+1 < len(steps) {
			next := steps[i+1]
			first, last := max(s.to-reach, from), min(next.from+reach, len(measured))
			edge = first
			for at, lead, best := first, 0.0, 0.0; at < last; at++ {
				if lead += math.Abs(measured[at]-next.level) - math.Abs(measured[at]-s.level); lead > best {
					edge, best = at+1, lead
				}
			}
		}
		floats.AddConst(s.level, current[from:edge])
		from = edge
	}
	return current
}

// runningMedian returns the median of each value and of those so many places to either side.
func runningMedian(values []float64, reach int) []float64 {
	medians, sorted := make([]float64, len(values)), slices.Sorted(slices.Values(values[:min(reach, len(values))]))
	for i := range values {
		if i+reach < len(values) {
			place, _ := slices.BinarySearch(sorted, values[i+reach])
			sorted = slices.Insert(sorted, place, values[i+reach])
		}
		if i > reach {
			place, _ := slices.BinarySearch(sorted, values[i-reach-1])
			sorted = slices.Delete(sorted, place, place+1)
		}
		medians[i] = sorted[len(sorted)/2]
	}
	return medians
}

// split returns the edges of stretches whose values stay within a tolerance of
// their mean, from 0 to the end. It returns nil if that takes more than most.
func split(values []float64, tolerance float64, most int) []int {
	edges := []int{0, len(values)}
	for i := 1; i < len(edges); {
		if len(edges) > most {
			return nil
		}
		stretch := values[edges[i-1]:edges[i]]
		if mean := floats.Sum(stretch) / float64(len(stretch)); max(floats.Max(stretch)-mean, mean-floats.Min(stretch)) <= tolerance*(1+1e-9)+1e-12 {
			i++
		} else {
			edges = slices.Insert(edges, i, edges[i-1]+bestCut(stretch, mean))
		}
	}
	return edges
}

// bestCut returns where two levels fit some values best, by least squares.
func bestCut(values []float64, mean float64) int {
	cut, best, excess, n := 1, 0.0, 0.0, float64(len(values))
	for i := 1; i < len(values); i++ {
		excess += values[i-1] - mean
		if gain := excess * excess / (float64(i) * (n - float64(i))); gain > best {
			cut, best = i, gain
		}
	}
	return cut
}

// transient is a run of samples that lie far from their level.
type transient struct{ from, to int }

// transients returns those of a sweep that are not at the edge of a step.
func (l *levels) transients(k int, sweep recording.Recording) (found []transient) {
	const pause = 2 // ms, within which two runs are one.
	level, edge := l.currents[k], max(sweep.Samples(edgeSpan), 1)
	for i, value := range sweep.Current {
		if math.Abs(value-level[i]) <= l.outlying || level[max(i-edge, 0)] != level[min(i+edge, len(level)-1)] {
			continue
		}
		if last := len(found) - 1; last >= 0 && i-found[last].to <= sweep.Samples(pause) {
			found[last].to = i + 1
		} else {
			found = append(found, transient{i, i + 1})
		}
	}
	return found
}

// keepStimulus reports whether levelling takes away the artefact alone, and no brief pulse.
func (l *levels) keepStimulus(sweeps []recording.Recording, subtracted [][]float64, spikes [][]int) bool {
	atSpikes, elsewhere := 0, 0
	var removed, unexplained float64
	for k, sweep := range sweeps {
		for _, t := range l.transients(k, sweep) {
			if slices.ContainsFunc(spikes[k], func(at int) bool { return at-sweep.Samples(before) < t.to && t.from < at+sweep.Samples(after) }) {
				atSpikes++
			} else {
				elsewhere++
			}
			level := l.currents[k][t.from:t.to]
			removed += math.Pow(floats.Distance(sweep.Current[t.from:t.to], level, 2), 2)
			unexplained += math.Pow(floats.Distance(subtracted[k][t.from:t.to], level, 2), 2)
		}
	}
	return unexplained <= removed/3 && elsewhere <= atSpikes/5+1
}

// FindInSteps is Find for a protocol of steps, and reads no voltage. It looks for
// brief swings to both sides of the level, which no such protocol has.
func FindInSteps(sweeps []recording.Recording) (Finding, bool) {
	if slices.ContainsFunc(sweeps, func(r recording.Recording) bool { return r.Current == nil }) {
		return Finding{}, false
	}
	l := level(sweeps)
	if l == nil {
		return Finding{}, false
	}
	var sizes []float64
	all := 0
	for k, sweep := range sweeps {
		for _, t := range l.transients(k, sweep) {
			from, to := max(t.from-sweep.Samples(edgeSpan), 0), min(t.to+sweep.Samples(edgeSpan), sweep.Len())
			swing := floats.SubTo(make([]float64, to-from), sweep.Current[from:to], l.currents[k][from:to])
			if all++; t.to-t.from <= sweep.Samples(before+after) && isBiphasic(swing) {
				sizes = append(sizes, floats.Max(swing)-floats.Min(swing))
			}
		}
	}
	if len(sizes) == 0 || 3*len(sizes) < 2*all {
		return Finding{}, false
	}
	return Finding{Spikes: len(sizes), Size: num.Median(sizes)}, true
}

// isBiphasic reports whether a swing carries little net charge, and has no flat top as a pulse does.
func isBiphasic(swing []float64) bool {
	peak := max(floats.Max(swing), -floats.Min(swing))
	count := func(share float64) (n int) {
		for _, value := range swing {
			if math.Abs(value) > share*peak {
				n++
			}
		}
		return n
	}
	square := count(0.85) > 3 && 10*count(0.85) > 7*count(0.3)
	return !square && min(floats.Max(swing), -floats.Min(swing)) > peak/10 && math.Abs(floats.Sum(swing)) < 0.6*floats.Norm(swing, 1)
}
