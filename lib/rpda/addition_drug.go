package rpda

// The paper proposes to find a drug's targets by assimilating a cell before and after it. Two separate fits will not
// do: with a slightly wrong model each bends the kinetics in its own way, and the conductances follow.
// So here both recordings are fitted at once, and only the conductances may differ between them.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// Change is what became of one channel's conductance.
type Change struct {
	Channel string  `json:"channel"`
	Ratio   float64 `json:"ratio"` // After over before.
	Low     float64 `json:"low"`   // Its interval.
	High    float64 `json:"high"`
	Changed bool    `json:"changed"` // The interval leaves out 1.
}

// Changes compares a cell before and after a drug.
type Changes struct {
	Channels []Change `json:"channels"`
	RMSE     float64  `json:"rms_mV"` // Of the free run through both recordings.
	Noise    float64  `json:"noise_mV"`
	Warnings []string `json:"warnings,omitempty"`
}

// ErrPoorFit matches, under errors.Is, the refusal to draw conclusions from a model that does not follow the data.
var ErrPoorFit = errors.New("the model does not follow the data")

// FitChanges fits two recordings of a cell with shared kinetics, and says which conductances differ.
func FitChanges(ctx context.Context, before, after []recording.Recording, settings Settings) (Changes, error) {
	if err := recording.CheckTraining(slices.Concat(before, after)); err != nil || len(after) == 0 {
		return Changes{}, errors.Join(err, recording.CheckTraining(after))
	}
	// The untreated cell alone gives the start, by the full search with its restarts.
	first, _, err := Fit(ctx, before, settings)
	if err != nil {
		return Changes{}, err
	}
	untreated, _ := chooseWindows(before, settings.Samples) // Fit has just chosen them.
	treated, err := chooseWindows(after, settings.Samples)
	if err != nil {
		return Changes{}, err
	}
	d := first.Description
	p := newProblem(d, slices.Concat(untreated, treated), settings)
	s := &search{ctx: ctx, description: d, settings: settings, problem: p}
	x, pairs := p.splitConductances(d, s.settleGates(s.start(d.Values())), len(untreated))
	if len(pairs) == 0 {
		return Changes{}, fmt.Errorf("model %s has no conductance to fit; give each a min and a max", d.Name)
	}
	s.fitFirstBlock(x, 2, weakBarriers)
	s.fitStage(x, 8, roughEffort)
	blocked := candidate{x: x, grid: thinned, rms: s.fitStage(x, comparisonBlock, roughEffort)}
	best := s.growUntilNear(s.shortenSteps(blocked, comparisonBlock))
	if err := ctx.Err(); err != nil {
		return Changes{}, err
	}

	report := Report{RMSE: best.rms, Noise: p.noise}
	result := Changes{RMSE: report.RMSE, Noise: report.Noise}
	if !(report.Misfit() <= FarthestMisfit) {
		const format = "%w, so it cannot say what changed: run freely, %s is %.3g mV RMS from them, " +
			"and at most %d mV beyond their noise is allowed; give a model with this cell's channels"
		return result, fmt.Errorf(format, ErrPoorFit, d.Name, report.RMSE, FarthestMisfit)
	}
	threshold := training.Threshold(slices.Concat(untreated, treated))
	spikes := len(spike.Times(training.Joined(untreated), threshold))
	result.Warnings = dataWarnings(d, untreated, spikes)
	if !s.converged(report.RMSE) {
		if spikes < fewestSpikes { // Almost any model can come near so few.
			const format = "%w to within their noise, and %d spike(s) before the drug " +
				"cannot show that it is near enough; give %d or more"
			return result, fmt.Errorf(format, ErrPoorFit, spikes, fewestSpikes)
		}
		const inexact = "model %s misses the data by %.2g mV beyond their noise, " +
			"and the intervals are widened for that; " +
			"if the drug acts on a channel that the model lacks, others may be blamed"
		result.Warnings = append(result.Warnings, fmt.Sprintf(inexact, d.Name, report.Misfit()))
	}
	result.Channels = p.changes(best.x, pairs, report.Misfit())
	return result, nil
}

// growUntilNear takes c to the free run. A spike that only just fires can be lost on the way,
// at one block size and not at another, so it tries several ways.
func (s *search) growUntilNear(c candidate) candidate {
	best := candidate{rms: math.Inf(1)}
	for _, firstBlock := range []int{128, 200, 88, 3000} {
		next := c
		next.x = slices.Clone(c.x)
		s.problem.setGrid(c.grid)
		if next = s.growFourfold(next, firstBlock); next.rms < best.rms {
			best = next
		}
		if (Report{RMSE: best.rms, Noise: s.problem.noise}).Misfit() <= FarthestMisfit/2.0 {
			break
		}
	}
	if best.x != nil {
		s.problem.setGrid(best.grid)
	}
	return best
}

// pair holds the two unknowns of a channel's conductance.
type pair struct {
	channel       string
	before, after int
}

// splitConductances gives the windows from the first treated one on an unknown of their own for each
// fitted conductance. It returns x with those added, each at the value that it is split from.
func (p *problem) splitConductances(d compartment.Description, x []float64, firstTreated int) ([]float64, []pair) {
	var pairs []pair
	for i, parameter := range d.Parameters() {
		isOwner := func(c compartment.Channel) bool { return c.Conductance == parameter.Quantity }
		if !slices.ContainsFunc(d.Channels, isOwner) {
			continue
		}
		for _, w := range p.windows[firstTreated:] {
			w.parameters[i] = len(x)
		}
		pairs = append(pairs, pair{channel: parameter.Channel, before: i, after: len(x)})
		// A drug may block a channel wholly, or open it beyond its usual range.
		wide := scale{high: 2 * parameter.Max, logarithmic: true, offset: parameter.Max / 100}
		p.scales, p.slopes = append(p.scales, wide), append(p.slopes, 0)
		x = append(x, wide.position(parameter.Value))
	}
	return x, pairs
}

// changes returns each ratio r = after/before with its interval. misfit is the model's, in mV RMS.
func (p *problem) changes(x []float64, pairs []pair, misfit float64) (all []Change) {
	const (
		errorsWide = 3    // Standard errors to either side, since several channels are asked at once.
		biasPerMV  = 0.2  // How far a wrong model moves a ratio, per mV of its misfit. It was chosen on twins.
		least      = 0.02 // Half-width. Even with the right model, the standard errors are too small to go by below it.
		unknown    = 100  // The half-width of a ratio that the data do not determine.
	)
	var factors mat.Cholesky
	isDetermined := factors.Factorize(p.precision(x, errorBlock))
	values := p.values(x)
	for _, pair := range pairs {
		before := max(values[pair.before], math.SmallestNonzeroFloat32)
		ratio := values[pair.after] / before

		// The variance of r is gᵀ·precision⁻¹·g, where g is its gradient by the unknowns.
		gradient := mat.NewVecDense(len(x), nil)
		gradient.SetVec(pair.before, -ratio*p.scales[pair.before].slope(x[pair.before])/before)
		gradient.SetVec(pair.after, p.scales[pair.after].slope(x[pair.after])/before)
		halfWidth := unknown * max(ratio, 1)
		if isDetermined {
			var solved mat.VecDense
			_ = factors.SolveVecTo(&solved, gradient) // It only warns of a poor condition, which weak channels give.
			halfWidth = math.Hypot(errorsWide*math.Sqrt(mat.Dot(gradient, &solved)), biasPerMV*misfit)
			halfWidth = max(halfWidth, least)
		}
		c := Change{Channel: pair.channel, Ratio: ratio, Low: max(ratio-halfWidth, 0), High: ratio + halfWidth}
		c.Changed = c.Low > 1 || c.High < 1
		all = append(all, c)
	}
	return all
}
