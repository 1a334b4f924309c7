package artefact

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/spike"
)

const (
	before, after = 3, 5 // The window around a spike, ms.
	order         = 4    // Of the filter that whitens the current.
	mostWindows   = 300  // That are fitted.
)

// knees are the voltages, in mV, above which a term of the coupling counts. The first makes it linear.
var knees = []float64{math.Inf(-1), -40, -20}

// coupling is a filter from the voltage to the current, fitted around spikes.
// Both are whitened first, so that what is new in the current counts, and not its slow course.
type coupling struct {
	step     float64
	spikes   [][]int // By sweep, the sample of each.
	whitener []float64
	rough    float64 // The usual mean square of the whitened current, away from spikes.
	terms    []term
	weights  []float64
	windows  []window
}

// term is max(v, knee), so many samples earlier.
type term struct {
	knee float64
	lag  int
}

// window holds a spike's whitened current, the part of that which the coupling explains, and the artefact itself.
type window struct {
	current, explained, artefact []float64
	measured                     []float64 // The current as it was.
	counts                       []float64 // By sample, 1 or else 0.
}

// update takes in a new fit, and chooses the samples that count in the next.
func (w *window) update(explained, artefact []float64) {
	const leftOut = 0.06 // The share of the samples that is missed most.
	w.explained, w.artefact = explained, artefact
	misses := make([]float64, len(explained))
	for i := range misses {
		misses[i] = math.Abs(w.current[i] - explained[i])
	}
	sorted := slices.Sorted(slices.Values(misses))
	limit := sorted[int((1-leftOut)*float64(len(misses)))]
	for i, miss := range misses {
		w.counts[i] = 0
		if miss <= limit {
			w.counts[i] = 1
		}
	}
}

// counted returns some values with 0 at the samples that are left out.
func (w window) counted(values []float64) []float64 {
	return floats.MulTo(make([]float64, len(values)), values, w.counts)
}

// fitCoupling returns nil if there is no spike to judge by.
func fitCoupling(sweeps []recording.Recording) *coupling {
	c := &coupling{spikes: make([][]int, len(sweeps))}
	type place struct{ sweep, first int }
	var places []place
	for k, sweep := range sweeps {
		if sweep.Voltage == nil || sweep.Current == nil {
			return nil
		}
		for _, time := range spike.In(sweep).Times {
			at := int(time / sweep.Step)
			c.spikes[k] = append(c.spikes[k], at)
			if c.step == 0 {
				c.step = sweep.Step
			}
			first, end := at-c.samples(before), at+c.samples(after)
			if recording.SameStep(sweep.Step, c.step) && first >= order && end <= sweep.Len() {
				places = append(places, place{sweep: k, first: first})
			}
		}
	}
	if len(places) == 0 || !c.fitWhitener(sweeps) {
		return nil
	}
	length := c.samples(before) + c.samples(after)
	c.chooseTerms(min(len(places), mostWindows) * length)

	var designs, raws []*mat.Dense
	for i := 0; i < len(places); i += len(places)/mostWindows + 1 {
		sweep, first := sweeps[places[i].sweep], places[i].first
		raw, design := mat.NewDense(length, len(c.terms), nil), mat.NewDense(length, len(c.terms), nil)
		for j, t := range c.terms {
			values := t.values(sweep.Voltage, first-order, first+length)
			design.SetCol(j, c.whiten(values))
			floats.AddConst(-values[0], values)
			raw.SetCol(j, values[order:])
		}
		designs, raws = append(designs, design), append(raws, raw)
		c.windows = append(c.windows, window{
			current:  c.whiten(sweep.Current[first-order : first+length]),
			measured: sweep.Current[first : first+length],
			counts:   slices.Repeat([]float64{1}, length),
		})
	}
	// The second and third fits leave out the samples that the one before missed most, such as the edges of a pulse.
	for range 3 {
		c.weights = c.solve(designs, raws, currentRange(sweeps))
		if c.weights == nil {
			return nil
		}
		for i := range c.windows {
			c.windows[i].update(apply(designs[i], c.weights), apply(raws[i], c.weights))
		}
	}
	return c
}

func (c *coupling) samples(ms float64) int { return int(math.Ceil(ms / c.step)) }

// chooseTerms spans an amplifier's ringing, with as many terms as the samples can determine.
func (c *coupling) chooseTerms(samples int) {
	lags := []int{0, 1, -1, 2, -2, 3, 4}
	for ms := 0.25; ms <= 2; ms += 0.25 {
		if lag := c.samples(ms); !slices.Contains(lags, lag) {
			lags = append(lags, lag)
		}
	}
	const lagsPerKnee = 3 // But the linear part has all.
	for i, knee := range knees {
		if i > 0 {
			lags = lags[:lagsPerKnee]
		}
		for _, lag := range lags {
			c.terms = append(c.terms, term{knee: knee, lag: lag})
		}
	}
	const samplesPerTerm = 5
	c.terms = c.terms[:min(len(c.terms), max(samples/samplesPerTerm, 1))]
}

func (t term) values(voltage []float64, from, to int) []float64 {
	values := make([]float64, to-from)
	for i := range values {
		at := min(max(from+i-t.lag, 0), len(voltage)-1)
		values[i] = max(voltage[at], t.knee)
	}
	return values
}

// whiten returns order fewer values. The filter acts on their changes, so a constant gives 0.
func (c *coupling) whiten(values []float64) []float64 {
	white := make([]float64, len(values)-order)
	for i := range white {
		for lag, weight := range c.whitener {
			white[i] += weight * (values[i+order-lag] - values[i+order-lag-1])
		}
	}
	return white
}

// fitWhitener predicts each change of the current from the ones before it, away from spikes.
func (c *coupling) fitWhitener(sweeps []recording.Recording) bool {
	stretches := c.quietStretches(sweeps)
	floor := math.Pow(currentRange(sweeps)/1000, 2) // As if a smooth, simulated current had this much noise.
	if len(stretches) == 0 || floor == 0 {
		return false
	}
	products := mat.NewSymDense(order, nil)
	changes := mat.NewVecDense(order, nil)
	for _, stretch := range stretches {
		for i := order; i < len(stretch); i++ {
			for lag := range order {
				changes.SetVec(lag, stretch[i-lag]-stretch[i-lag-1])
			}
			products.SymRankOne(products, 1/float64(len(stretches)*(len(stretch)-order)), changes)
		}
	}
	for lag := range order {
		products.SetSym(lag, lag, products.At(lag, lag)+floor)
	}
	// The filter of least output whose first weight is 1 is proportional to products⁻¹·(1, 0, …, 0).
	firstAxis := mat.NewVecDense(order, nil)
	firstAxis.SetVec(0, 1)
	var filter mat.VecDense
	if filter.SolveVec(products, firstAxis) != nil {
		return false
	}
	c.whitener = floats.ScaleTo(make([]float64, order), 1/filter.AtVec(0), filter.RawVector().Data)
	var squares []float64
	for _, stretch := range stretches {
		squares = append(squares, meanSquare(c.whiten(stretch)))
	}
	c.rough = num.Median(squares) + floor
	return true
}

// quietStretches returns some windows of the current that hold no spike: those just before a spike's,
// where the stimulus is alike, or else any.
func (c *coupling) quietStretches(sweeps []recording.Recording) (stretches [][]float64) {
	length := c.samples(before+after) + order
	for _, anywhere := range []bool{false, true} {
		for k, sweep := range sweeps {
			free := 0
			for _, at := range append(slices.Clone(c.spikes[k]), sweep.Len()) {
				for end := at - c.samples(before); end-length >= free && len(stretches) < mostWindows; end -= length {
					stretches = append(stretches, sweep.Current[end-length:end])
					if !anywhere {
						break
					}
				}
				free = at + c.samples(after)
			}
		}
		if len(stretches) >= 20 {
			break
		}
	}
	return stretches
}

func meanSquare(values []float64) float64 { return floats.Dot(values, values) / float64(len(values)) }

// solve gives each window an equal say. Whitening hides what is slow, so of the
// copies that fit alike it takes the smallest, on the scale of the current's span.
func (c *coupling) solve(designs, raws []*mat.Dense, span float64) []float64 {
	terms := len(c.terms)
	normal, right := mat.NewDense(terms, terms, nil), mat.NewVecDense(terms, nil)
	var energies []float64
	for _, w := range c.windows {
		energies = append(energies, meanSquare(w.current))
	}
	usual, shares := num.Median(energies), 0.0
	if usual == 0 {
		return nil
	}
	for i, w := range c.windows {
		var counted, product, size mat.Dense
		var projection mat.VecDense
		share := 1 / max(energies[i], usual)
		shares += share
		counted.Apply(func(row, _ int, x float64) float64 { return share * w.counts[row] * x }, designs[i])
		product.Mul(counted.T(), designs[i])
		size.Mul(raws[i].T(), raws[i])
		size.Scale(share*c.rough/(span*span), &size)
		normal.Add(normal, &product)
		normal.Add(normal, &size)
		projection.MulVec(counted.T(), mat.NewVecDense(len(w.current), w.current))
		right.AddVec(right, &projection)
	}
	const leastEvidence = 4 // As in explains, for one term.
	return sparsest(normal, right, leastEvidence*c.rough*shares)
}

// sparsest solves normal equations with as few terms as will do: it drops one
// after another while that adds less than a limit to the sum of squares. A spare
// term would take for an artefact the current's own effect on the voltage.
func sparsest(normal *mat.Dense, right *mat.VecDense, limit float64) []float64 {
	terms := right.Len()
	ridge := 1e-12 * mat.Trace(normal) / float64(terms)
	for j := range terms {
		normal.Set(j, j, normal.At(j, j)+ridge)
	}
	dropped := make([]bool, terms)
	for {
		var inverse mat.Dense
		if err := inverse.Inverse(normal); err != nil && !errors.As(err, new(mat.Condition)) {
			return nil
		}
		weights := apply(&inverse, right.RawVector().Data)
		weakest, least := -1, limit
		for j, weight := range weights {
			added := weight * weight / inverse.At(j, j) // To the sum of squares, if this term were dropped.
			if !dropped[j] && added < least {
				weakest, least = j, added
			}
		}
		if weakest < 0 {
			return weights
		}
		diagonal := normal.At(weakest, weakest)
		normal.SetRow(weakest, make([]float64, terms))
		normal.SetCol(weakest, make([]float64, terms))
		normal.Set(weakest, weakest, diagonal)
		right.SetVec(weakest, 0)
		dropped[weakest] = true
	}
}

func apply(design *mat.Dense, weights []float64) []float64 {
	var result mat.VecDense
	result.MulVec(design, mat.NewVecDense(len(weights), weights))
	return result.RawVector().Data
}

func (w window) residual() []float64 {
	return floats.SubTo(make([]float64, len(w.current)), w.current, w.explained)
}

// explains reports whether a single spike can be told from the current,
// and whether what shows it has the shape of the voltage.
func (c *coupling) explains() bool {
	const (
		leastEvidence = 16  // The square of how many standard deviations one spike's copy stands out by.
		leastShare    = 0.7 // Of the current's typical course at a spike.
	)
	length := len(c.windows[0].current)
	var evidence []float64
	for _, w := range c.windows {
		gain := meanSquare(w.counted(w.current)) - meanSquare(w.counted(w.residual()))
		evidence = append(evidence, float64(length)*gain/c.rough)
	}
	typical, unexplained := make([]float64, length), make([]float64, length)
	for _, w := range c.windows {
		share := 1 / math.Sqrt(max(meanSquare(w.current), c.rough))
		floats.AddScaled(typical, share, w.counted(w.current))
		floats.AddScaled(unexplained, share, w.counted(w.residual()))
	}
	byChance := 3 * float64(len(c.terms)) / float64(len(c.windows))
	standsOut := num.Median(evidence) > leastEvidence+byChance
	hasTheShape := meanSquare(unexplained) < (1-leastShare)*meanSquare(typical)
	return standsOut && hasTheShape
}

// onlyPulses reports whether most spikes come with a pulse, and with nothing else.
// Then the voltage follows the current, and not the current the voltage.
func (c *coupling) onlyPulses() bool {
	pulses := 0
	for _, w := range c.windows {
		if _, _, ok := protocol.Pulse(w.measured, c.step); ok || c.endsBeforeTheSpike(w) {
			pulses++
		}
	}
	return 2*pulses > len(c.windows)
}

// endsBeforeTheSpike recognises a pulse so brief that the filter has rounded it.
// No copy is over before its spike begins.
func (c *coupling) endsBeforeTheSpike(w window) bool {
	const mostShare = 0.1 // Of the range before the crossing.
	earlier, later := w.measured[:c.samples(before)], w.measured[c.samples(before):]
	return floats.Max(later)-floats.Min(later) < mostShare*(floats.Max(earlier)-floats.Min(earlier))
}

func (c *coupling) sizes() (sizes []float64) {
	for _, w := range c.windows {
		sizes = append(sizes, floats.Max(w.artefact)-floats.Min(w.artefact))
	}
	return sizes
}

// leavesTrace reports whether the current, less the copy, is twice as rough at the spikes as elsewhere.
func (c *coupling) leavesTrace() bool {
	var squares []float64
	for _, w := range c.windows {
		squares = append(squares, meanSquare(w.counted(w.residual())))
	}
	return num.Median(squares) > 2*c.rough
}

// subtract keeps the current's usual level, about which the changes say nothing.
func (c *coupling) subtract(sweep recording.Recording) []float64 {
	copied := make([]float64, sweep.Len())
	for j, t := range c.terms {
		t.lag = int(math.Round(float64(t.lag) * c.step / sweep.Step))
		floats.AddScaled(copied, c.weights[j], t.values(sweep.Voltage, 0, sweep.Len()))
	}
	sorted := slices.Sorted(slices.Values(copied))
	floats.AddConst(-stat.Quantile(0.5, stat.Empirical, sorted, nil), copied)
	return floats.SubTo(copied, sweep.Current, copied)
}
