package spike

import (
	"math"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/recording/protocol"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// A spike is the cell's own doing: its rise speeds up while the current stays as it is. A peak that the current
// explains is none, however tall or fast. This file tells the ways in which that happens.

const (
	edgeTime = 0.3 // ms, within which a step of the current and the electrode's response to it have risen.
	ripple   = 0.2 // Share of its jump by which the current may vary on either side of a square edge.
)

// edge is a square jump of the current.
type edge struct {
	before, after int // The last sample at the old level, and the first that is surely at the new one.
	jump          float64
}

// unmarkDriven takes the mark off each peak that the current explains.
func (t trace) unmarkDriven(peaks []peak) {
	if len(t.current) != len(t.voltage) || !slices.ContainsFunc(peaks, func(p peak) bool { return p.spike }) {
		return
	}
	edges := t.edges()
	for i, p := range peaks {
		if !p.spike {
			continue
		}
		peaks[i].spike = !t.followsPassively(p) && !t.liesInBriefPulse(p)
		first, _ := slices.BinarySearchFunc(edges, p.trough, func(e edge, sample int) int { return e.after - sample })
		for k := first; k < len(edges) && edges[k].before < p.top; k++ {
			if t.onlySlows(edges[k], p) && t.isLinear(edges, k, p) {
				peaks[i].spike = false
			}
		}
	}
}

// liesInBriefPulse reports whether a peak comes and goes with a pulse that is too brief to hold a spike's upstroke.
func (t trace) liesInBriefPulse(p peak) bool {
	const reach, longest = 3, 0.55 // ms.
	from, to := max(p.top-t.samples(reach), 0), min(p.top+t.samples(reach), len(t.current))
	start, end, ok := protocol.Pulse(t.current[from:to], t.step)
	start, end = from+start, from+end
	if !ok || float64(end-start)*t.step > longest || p.top < start || p.top > end {
		return false
	}
	const stillTime, slack = 1, 3 // ms; mV. A spike that was rising already has left this pulse as its artefact.
	return t.voltage[start-1]-t.voltage[max(start-1-t.samples(stillTime), 0)] <= slack
}

// edges finds where the current goes from one flat level to another. A spike's copy in a measured current is not flat.
func (t trace) edges() (edges []edge) {
	const shareOfRange, flatTime, flatSamples = 0.02, 0.2, 3
	rise, flat := t.samples(edgeTime), max(t.samples(flatTime), flatSamples)
	noise := trace{voltage: t.current, step: t.step}.usualChange(rise)
	least := max(noiseFactor*noise, shareOfRange*spread(t.current))
	for i := flat; i+rise+flat <= len(t.current); i++ {
		jump := t.current[i+rise] - t.current[i]
		if math.Abs(jump) <= least || math.Abs(t.current[i+1]-t.current[i]) < math.Abs(jump)/float64(2*rise) {
			continue
		}
		if max(spread(t.current[i+1-flat:i+1]), spread(t.current[i+rise:][:flat])) < ripple*math.Abs(jump) {
			edges = append(edges, edge{i, i + rise, jump})
			i += rise
		}
	}
	return edges
}

func spread(values []float64) float64 { return slices.Max(values) - slices.Min(values) }

// onlySlows reports whether the voltage was still before an edge, and rises ever more slowly from there to a peak.
// That may take 0.1 ms in the electrode, or 20 ms in the membrane.
func (t trace) onlySlows(e edge, p peak) bool {
	const stillTime, slack = 1, 3 // ms; mV.
	v := t.voltage
	if v[e.before]-v[max(e.before-t.samples(stillTime), 0)] > slack {
		return false
	}
	for i := e.after + 1; i < p.top; i++ { // Such a rise stays above the straight line from its start to its top.
		line := v[e.after] + (v[p.top]-v[e.after])*float64(i-e.after)/float64(p.top-e.after)
		if v[i] < line-slack {
			return false
		}
	}
	return true
}

// isLinear tells the response to an edge from a spike that happens to begin there. The response ends when its pulse
// does, or else the edges of the other sign show its mirror image, which no spike has.
func (t trace) isLinear(edges []edge, k int, p peak) bool {
	const neighbours, leastMirror = 4, 0.5
	e, rise := edges[k], edges[k].after-edges[k].before
	if k+1 < len(edges) && e.jump > 0 && edges[k+1].jump < 0 && p.top >= edges[k+1].before-rise {
		return p.top <= edges[k+1].after
	}
	delay := min(p.top-e.before, t.samples(tallTime))
	response := func(e edge) float64 { // mV per unit of current.
		return (t.voltage[min(e.before+delay, len(t.voltage)-1)] - t.voltage[e.before]) / e.jump
	}
	var mirrored []float64
	for _, other := range edges[max(k-neighbours, 0):min(k+neighbours+1, len(edges))] {
		if other.jump*e.jump < 0 {
			mirrored = append(mirrored, response(other)/response(e))
		}
	}
	if len(mirrored) == 0 { // The step lasts to the end.
		return e.jump > 0 && k == 0
	}
	return num.Median(mirrored) > leastMirror
}

// followsPassively reports whether a passive membrane, dV/dt = a − V/τ + I/C, explains the voltage around a slow peak.
func (t trace) followsPassively(p peak) bool {
	const (
		span, fastestRise      = 1, 25  // ms; mV within it.
		unexplained            = 0.03   // Share of the variance of dV/dt.
		fastestTau, slowestTau = 1, 200 // ms.
		fewestRows             = 20
	)
	if t.gain(p, span) > fastestRise {
		return false
	}
	var terms, slopes []float64
	n, reach := t.samples(span), t.samples(tallTime)
	for i := max(p.top-reach, 0); i+n < min(p.top+reach, len(t.voltage)); i += n {
		terms = append(terms, 1, stat.Mean(t.voltage[i:i+n+1], nil), stat.Mean(t.current[i:i+n+1], nil))
		slopes = append(slopes, (t.voltage[i+n]-t.voltage[i])/(float64(n)*t.step))
	}
	if len(slopes) < fewestRows {
		return false
	}
	design := mat.NewDense(len(slopes), 3, terms)
	var weights, fitted mat.VecDense
	if weights.SolveVec(design, mat.NewVecDense(len(slopes), slopes)) != nil { // As under a constant current.
		return false
	}
	fitted.MulVec(design, &weights)
	tau, elastance := -1/weights.AtVec(1), weights.AtVec(2)
	explained := stat.RSquaredFrom(fitted.RawVector().Data, slopes, nil)
	return explained > 1-unexplained && elastance > 0 && tau > fastestTau && tau < slowestTau
}
