package artefact

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/internal/num"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
)

const (
	medianSpan = 16  // ms: over twice the length of an artefact, so that a running median passes it by.
	edgeSpan   = 1.5 // ms on either side of a step's edge, where a filter rounds it or rings.
)

// levels is a protocol of steps, without its noise.
type levels struct {
	currents [][]float64
	outlying float64 // How far from its level a sample is no longer noise.
}

// level returns nil unless the currents are steps. It reads no voltage.
func level(sweeps []recording.Recording) *levels {
	clean := protocol.WithoutHum(sweeps)
	judged := sweeps // The currents in which the steps are sought.
	shortest := 0.0  // Of a step, ms.
	if !protocol.AreSteps(judged) {
		// In fast firing the artefacts hide the steps, until a running median takes them out.
		judged = make([]recording.Recording, len(sweeps))
		shortest = 3 * medianSpan // A briefer level may be a burst.
		for k, sweep := range clean {
			reach := max(sweep.Samples(medianSpan)/2, 1)
			clean[k].Current = runningMedian(sweep.Current, reach)
			judged[k] = thinned(clean[k], reach) // Neighbouring medians are nearly equal, which would hide their noise.
		}
		if !protocol.AreSteps(judged) {
			return nil
		}
	}
	l := &levels{}
	var misses []float64
	for k, stretches := range protocol.Stretches(judged) {
		sweep := sweeps[k]
		end := stretches[len(stretches)-1].To
		isNoStep := func(s protocol.Stretch) bool {
			isCutShort := s.From == 0 || s.To == end // The rest before a step, or after it, may be brief.
			return !s.Steady || s.To-s.From < shortest && !isCutShort
		}
		steps := steady(clean[k], slices.DeleteFunc(stretches, isNoStep))
		if steps == nil {
			return nil
		}
		l.currents = append(l.currents, join(steps, sweep.Current, sweep.Samples(2*medianSpan)))
		for i := 0; i < sweep.Len(); i += sweep.Len()/10_000 + 1 {
			misses = append(misses, math.Abs(sweep.Current[i]-l.currents[k][i]))
		}
	}
	all := slices.Concat(l.currents...)
	noise := 1.4826 * num.Median(misses) // A standard deviation.
	l.outlying = max(6*noise, 0.03*(slices.Max(all)-slices.Min(all)))
	return l
}

// thinned keeps every nth sample of a current.
func thinned(sweep recording.Recording, n int) recording.Recording {
	coarse := recording.Recording{Step: float64(n) * sweep.Step, Unit: sweep.Unit}
	for part := range slices.Chunk(sweep.Current, n) {
		coarse.Current = append(coarse.Current, part[len(part)/2])
	}
	return coarse
}

// stretch is a run of samples at one level.
type stretch struct {
	from, to int
	level    float64
}

// steady returns a sweep's steady stretches by sample. A burst of artefacts can cut a step in two, which are joined
// again, or the cut would mark the spikes.
func steady(sweep recording.Recording, stretches []protocol.Stretch) (steps []stretch) {
	const sameLevel = 0.05 // Of the range of the sweep's levels.
	low, high := math.Inf(1), math.Inf(-1)
	for _, s := range stretches {
		low, high = min(low, s.Current), max(high, s.Current)
	}
	between := func(from, to int) stretch {
		return stretch{from, to, num.Median(protocol.Blocks(sweep.Slice(from, to)))}
	}
	for _, s := range stretches {
		next := between(sweep.Samples(s.From), min(sweep.Samples(s.To), sweep.Len()))
		for len(steps) > 0 && math.Abs(next.level-steps[len(steps)-1].level) <= sameLevel*(high-low) {
			last := len(steps) - 1
			next = between(steps[last].from, next.to)
			steps = steps[:last]
		}
		steps = append(steps, next)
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
			first, last := max(s.to-reach, from), min(next.from+reach, next.to)
			edge = first
			// lead is how much better the samples so far fit this level than the next.
			lead, best := 0.0, 0.0
			for at := first; at < last; at++ {
				lead += math.Abs(measured[at]-next.level) - math.Abs(measured[at]-s.level)
				if lead > best {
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
	medians := make([]float64, len(values))
	sorted := slices.Sorted(slices.Values(values[:min(reach, len(values))])) // The window, as it slides.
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
			overlaps := func(at int) bool { return at-sweep.Samples(before) < t.to && t.from < at+sweep.Samples(after) }
			if slices.ContainsFunc(spikes[k], overlaps) {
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
			all++
			if t.to-t.from <= sweep.Samples(before+after) && isBiphasic(swing) {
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
	goesBothWays := min(floats.Max(swing), -floats.Min(swing)) > peak/10
	isBalanced := math.Abs(floats.Sum(swing)) < 0.6*floats.Norm(swing, 1)
	return !square && goesBothWays && isBalanced
}
