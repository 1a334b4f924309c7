package wavenet

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"neurofit/lib/recording"
)

// The options of the search, each in order so that neighbours are alike.
var (
	stepOptions  = []float64{0.05, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8} // ms.
	lagOptions   = [][]float64{{}, {1}, {2}, {1, 2}, {1, 3}}     // Steps.
	fastOptions  = []float64{0, 0.5, 1, 2, 4, 8}                 // ms; 0 is no average.
	slowOptions  = []float64{0, 6, 10, 15, 25, 40, 80}           // ms; 0 is no average.
	muOptions    = []float64{1e-15, 1e-13, 1e-11, 1e-9, 1e-8, 1e-7, 1e-6, 3e-6, 1e-5, 3e-5, 1e-4, 1e-3}
	focusOptions = []float64{0.7, 0.8, 0.9, 0.94, 0.97, 0.99}                        // Quantiles of the voltage.
	widthOptions = []float64{0.008, 0.015, 0.04, 0.15, 0}                            // Of its range; 0 is no focus.
	biasOptions  = []float64{-0.09, -0.06, -0.03, -0.015, 0, 0.015, 0.03, 0.06, 0.1} // Of the current's range.

	frameOptions = []Frame{
		{Spline: Quadratic, Displaced: 3},
		{Spline: Quadratic, Displaced: 4},
		{Spline: Cubic, Displaced: 5},
		{Spline: Quadratic, Displaced: 5},
		{Spline: Quadratic, Displaced: 3, Levels: 1},
		{Spline: Quadratic, Displaced: 4, Levels: 1},
		{Spline: Cubic, Displaced: 5, Levels: 1},
	}
)

// An order picks one of each kind of option, by its index.
type order [kinds]int

const (
	stepKind = iota
	lagKind
	fastKind
	slowKind
	additiveKind
	frameKind
	muKind
	focusKind
	widthKind
	biasKind
	kinds
)

var optionCounts = order{
	stepKind:     len(stepOptions),
	lagKind:      len(lagOptions),
	fastKind:     len(fastOptions),
	slowKind:     len(slowOptions),
	additiveKind: 2,
	frameKind:    len(frameOptions),
	muKind:       len(muOptions),
	focusKind:    len(focusOptions),
	widthKind:    len(widthOptions),
	biasKind:     len(biasOptions),
}

// firstOrders start the search: six that suit noisy recordings, and three
// near the paper's form, which suits simulations.
var firstOrders = []order{
	// step, lag, fast, slow, additive, frame, μ, focus, width, bias
	{4, 1, 0, 3, 0, 2, 6, 4, 1, 4},
	{6, 1, 0, 3, 1, 1, 6, 2, 2, 4},
	{4, 0, 4, 5, 1, 1, 8, 2, 1, 4},
	{2, 0, 2, 5, 1, 4, 5, 4, 2, 4},
	{2, 1, 3, 4, 1, 1, 5, 4, 2, 4},
	{4, 0, 2, 3, 1, 5, 6, 2, 2, 4},
	{2, 1, 0, 0, 0, 6, 1, 2, 4, 4},
	{1, 1, 0, 0, 0, 6, 2, 2, 3, 4},
	{1, 0, 2, 1, 1, 4, 3, 2, 3, 4},
}

// vary changes one or more options, most often to a neighbour.
func (o order) vary(random *rand.Rand) order {
	for {
		kind := random.IntN(kinds)
		o[kind] += 2*random.IntN(2) - 1 // Up or down by one.
		if o[kind] < 0 || o[kind] >= optionCounts[kind] || random.IntN(4) == 0 {
			o[kind] = random.IntN(optionCounts[kind])
		}
		if random.IntN(2) != 0 {
			return o
		}
	}
}

// menu turns orders into recipes for one set of sweeps. What the settings fix
// overrides the order.
type menu struct {
	settings Settings
	step     float64   // Of the sweeps, ms.
	sorted   []float64 // Their voltages, mV.
	current  float64   // The width of their range of current.
}

func newMenu(sweeps []recording.Recording, j *judge, s Settings) menu {
	current := emptyRange
	for _, r := range sweeps {
		current.include(slices.Min(r.Current))
		current.include(slices.Max(r.Current))
	}
	return menu{
		settings: s,
		step:     sweeps[0].Step,
		sorted:   slices.Sorted(slices.Values(j.truth)),
		current:  current.width(),
	}
}

func (m menu) recipe(o order) Recipe {
	s := m.settings
	r := Recipe{
		Step:        cmp.Or(s.Step, multipleOf(m.step, stepOptions[o[stepKind]])),
		Frame:       cmp.Or(s.Frame, frameOptions[o[frameKind]]),
		Regulariser: cmp.Or(s.Regulariser, muOptions[o[muKind]]),
	}
	if len(s.Lags) > 0 {
		m.useGivenLags(&r)
	} else {
		m.chooseMemories(&r, o)
	}
	if !s.Plain {
		last := len(m.sorted) - 1
		quantile := focusOptions[o[focusKind]]
		r.Focus.Voltage = m.sorted[int(quantile*float64(last))]
		r.Focus.Width = widthOptions[o[widthKind]] * (m.sorted[last] - m.sorted[0])
		r.Additive = o[additiveKind] == 1
		r.Bias = biasOptions[o[biasKind]] * m.current
	}
	return r
}

// useGivenLags gives r the lags of the settings, rounded to whole steps. If the
// step is free, it first shortens that until it divides the shortest lag.
func (m menu) useGivenLags(r *Recipe) {
	if m.settings.Step == 0 {
		shortest := slices.Min(m.settings.Lags)
		steps := math.Ceil(shortest/r.Step - 1e-6)
		r.Step = multipleOf(m.step, shortest/steps)
	}
	for _, lag := range m.settings.Lags {
		r.Lags = append(r.Lags, multipleOf(r.Step, lag))
	}
}

// chooseMemories gives r one to three lags and averages. More would multiply
// the wavelons beyond what seconds of data can determine.
func (m menu) chooseMemories(r *Recipe, o order) {
	for _, tau := range []float64{fastOptions[o[fastKind]], slowOptions[o[slowKind]]} {
		if tau > 0 && !m.settings.Plain {
			r.Averages = append(r.Averages, tau)
		}
	}
	lags := lagOptions[o[lagKind]]
	if len(lags)+len(r.Averages) == 0 {
		lags = []float64{1}
	}
	for _, steps := range lags[:min(len(lags), 3-len(r.Averages))] {
		r.Lags = append(r.Lags, steps*r.Step)
	}
}

// cost estimates the CPU seconds that cross-validating r takes on a duration,
// in ms. The search spends this estimate, never the clock, so that equal seeds
// give equal models on any machine and under any load.
func (r Recipe) cost(duration float64) float64 {
	inputs := float64(r.inputs())
	p := float64(r.Frame.Spline.degree())
	moments := math.Pow(2*p+1, inputs) // Of a cell.
	unknowns := r.Frame.distinct(r.inputs())
	visitedCells := min(math.Pow(r.Frame.cellsPerUnit(), inputs)/4, duration/r.Step/20)
	table := Design{Frame: r.Frame, Ranges: make([]Range, r.inputs()), Outputs: 1}.tableSize()

	// In ns. A sample is added to its cell's moments, and later forecast.
	// A fit assembles and factors GᵀG, and compiles the table.
	perSample := 450 + 0.3*moments + 1.5*math.Pow(p+1, inputs)
	perFit := unknowns*unknowns*(50+unknowns/80) + visitedCells*moments*20 + 10*table
	perFold := perSample*duration/r.Step + perFit
	scoring := 300 * duration
	return 1e-9 * (folds*perFold + scoring)
}
