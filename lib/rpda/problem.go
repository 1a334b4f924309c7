package rpda

import (
	"context"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/internal/engine/collocation"
	"neurofit/lib/internal/numeric/vec"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
)

const (
	voltageSlack   = 2 // How far the first voltage may lie from the measured one, mV.
	highestCalcium = 5 // At the start of a window, µM.
)

// problem is the least-squares problem that remains of the paper's Eqs. 1 to 6
// once the constraints are solved step by step. Its unknowns, each scaled to
// [0, 1], are the parameters and then each window's initial state and control.
type problem struct {
	system  *collocation.System
	columns collocation.Columns
	windows []window
	scales  []scale
	slopes  []float64 // Of the scales, at the last Linearize.
	block   int       // M; 0 means no re-injection.
	nudging float64
	grid    grid
	noise   float64 // Of the voltage, mV.
}

// grid says how finely the data are cut into steps. Each grid above sampled has
// steps half as long as the one before.
type grid int

const (
	thinned grid = iota // Long steps wherever the voltage is calm.
	sampled             // A node at every sample, and between them if they are far apart.
	finest  = sampled + 3
)

// window is one stretch of data, with its part of the problem.
type window struct {
	data     recording.Recording
	track    collocation.Track
	own      int       // Index of its first own unknown.
	first    int       // Index of its first residual. Those of the control follow the voltage's.
	penalty  []float64 // √(samples in each piece of the control).
	jacobian vec.Matrix
}

// newProblem lays out windows that each have an odd number of samples.
func newProblem(d compartment.Description, data []recording.Recording, settings Settings) *problem {
	system := collocation.New(d, settings.ControlPieces)
	p := &problem{system: system, columns: system.Columns(), nudging: settings.Nudging, noise: noiseLevel(data)}
	for _, parameter := range d.Parameters() {
		p.scales = append(p.scales, scaleOf(parameter))
	}
	for _, stretch := range data {
		w := window{data: stretch, own: len(p.scales), jacobian: vec.NewMatrix(stretch.Len(), p.columns.Width())}
		p.scales = append(p.scales, scale{low: stretch.Voltage[0] - voltageSlack, high: stretch.Voltage[0] + voltageSlack})
		for range p.columns.States - 1 + p.columns.Controls {
			p.scales = append(p.scales, scale{high: 1})
		}
		if d.Calcium != nil {
			p.scales[w.own+p.columns.States-1].high = highestCalcium
		}
		for range p.columns.Controls {
			w.penalty = append(w.penalty, math.Sqrt(float64(stretch.Len())/float64(p.columns.Controls)))
		}
		p.windows = append(p.windows, w)
	}
	p.slopes = make([]float64, len(p.scales))
	p.setGrid(sampled)
	return p
}

func (p *problem) setGrid(g grid) {
	if g == p.grid {
		return
	}
	p.grid = g
	first := 0
	for i := range p.windows {
		w := &p.windows[i]
		if stride := coarsestStride(w.data.Step); g == thinned {
			w.track = collocation.NewThinnedTrack(w.data, stride, p.noise)
		} else {
			w.track = collocation.NewTrack(w.data, stride<<(g-sampled))
		}
		w.first, w.jacobian.Rows = first, w.track.Residuals()
		first += w.track.Residuals() + len(w.penalty)
	}
}

// values returns the unknowns at x in their own units.
func (p *problem) values(x []float64) []float64 {
	values := make([]float64, len(x))
	for i, s := range p.scales {
		values[i] = s.value(x[i])
	}
	return values
}

// unknown returns the index of the unknown in a column of w's Jacobian.
func (p *problem) unknown(w *window, column int) int {
	if column < p.columns.Parameters {
		return column
	}
	return w.own + column - p.columns.Parameters
}

// samples returns the number of voltages fitted.
func (p *problem) samples() int {
	total := 0
	for _, w := range p.windows {
		total += w.data.Len()
	}
	return total
}

// work measures the cost of one Jacobian: steps times columns.
func (p *problem) work() float64 {
	steps := 0
	for _, w := range p.windows {
		steps += w.track.Steps()
	}
	return float64(steps * p.columns.Width())
}

func (p *problem) Len() int {
	total := 0
	for _, w := range p.windows {
		total += w.track.Residuals() + len(w.penalty)
	}
	return total
}

func (p *problem) Residuals(dst, x []float64) bool { return p.follow(dst, x, false) }

func (p *problem) follow(dst, x []float64, differentiate bool) bool {
	values := p.values(x)
	p.system.SetParameters(values)
	for i := range p.windows {
		w := &p.windows[i]
		start, control := values[w.own:][:p.columns.States], values[w.own+p.columns.States:][:p.columns.Controls]
		var jacobian *vec.Matrix
		if differentiate {
			jacobian = &w.jacobian
		}
		guide := collocation.Guidance{Block: p.block, Nudging: p.nudging, Control: control}
		if !p.system.Follow(w.track, start, guide, dst[w.first:], jacobian) {
			return false
		}
		floats.MulTo(dst[w.first+w.track.Residuals():][:len(control)], w.penalty, control)
	}
	return true
}

func (p *problem) Linearize(dst, x []float64, gram *mat.SymDense) bool {
	if !p.follow(dst, x, true) {
		return false
	}
	for i, s := range p.scales {
		p.slopes[i] = s.slope(x[i])
	}
	gram.Zero()
	for i := range p.windows {
		w := &p.windows[i]
		part := vec.NewMatrix(w.jacobian.Cols, w.jacobian.Cols)
		if vec.AddGram(context.Background(), 1, part, w.jacobian) != nil {
			return false
		}
		for piece, weight := range w.penalty {
			column := p.columns.Parameters + p.columns.States + piece
			vec.Row(part, column)[column] += weight * weight
		}
		for a := range p.columns.Used() {
			row := vec.Row(part, a)
			for b := a; b < p.columns.Used(); b++ {
				j, k := p.unknown(w, a), p.unknown(w, b)
				gram.SetSym(j, k, gram.At(j, k)+row[b]*p.slopes[j]*p.slopes[k])
			}
		}
	}
	return true
}

func (p *problem) Gradient(dst, residuals []float64) {
	clear(dst)
	for i := range p.windows {
		w := &p.windows[i]
		own, part := residuals[w.first:], make([]float64, w.jacobian.Cols)
		blas64.Gemv(blas.Trans, 1, w.jacobian, blas64.Vector{N: w.track.Residuals(), Inc: 1, Data: own}, 0, blas64.Vector{N: len(part), Inc: 1, Data: part})
		for piece, weight := range w.penalty {
			part[p.columns.Parameters+p.columns.States+piece] += weight * own[w.track.Residuals()+piece]
		}
		for column := range p.columns.Used() {
			j := p.unknown(w, column)
			dst[j] += part[column] * p.slopes[j]
		}
	}
}

// misfit returns the residuals at x under re-injection every block samples, or
// nil if the model cannot be run.
func (p *problem) misfit(x []float64, block int) []float64 {
	p.block = block
	residuals := make([]float64, p.Len())
	if !p.Residuals(residuals, x) {
		return nil
	}
	return residuals
}

// rms returns the root mean square of residuals, in mV; +Inf if they are nil.
func (p *problem) rms(residuals []float64) float64 {
	if residuals == nil {
		return math.Inf(1)
	}
	return math.Sqrt(floats.Dot(residuals, residuals) / float64(p.samples()))
}

// stepError estimates the error of the integration rule in the residuals, in
// mV, by repeating them with steps half as long. The grid must not be thinned.
func (p *problem) stepError(x []float64, block int) float64 {
	coarse := p.misfit(x, block)
	p.setGrid(p.grid + 1)
	fine := p.misfit(x, block)
	p.setGrid(p.grid - 1)
	if coarse == nil || fine == nil {
		return 0
	}
	floats.Sub(coarse, fine)
	return p.rms(coarse)
}
