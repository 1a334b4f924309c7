package rpda

import (
	"context"
	"math"
	"slices"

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

// window is one stretch of data, with its part of the problem.
type window struct {
	data          recording.Recording
	track         collocation.Track
	parameters    []int     // The unknown that holds each parameter of the model in this window.
	firstUnknown  int       // Its own unknowns are the initial state, and then the pieces of the control.
	firstResidual int       // Its residuals are those of the voltage, and then those of the control.
	penalty       []float64 // √(samples in each piece of the control).
	jacobian      vec.Matrix
}

// newProblem lays out windows that each have an odd number of samples.
func newProblem(d compartment.Description, data []recording.Recording, settings Settings) *problem {
	system := collocation.New(d, settings.ControlPieces)
	p := &problem{
		system:  system,
		columns: system.Columns(),
		nudging: settings.Nudging,
		noise:   noiseLevel(data),
	}
	for _, parameter := range d.Parameters() {
		p.scales = append(p.scales, scaleOf(parameter))
	}
	for _, stretch := range data {
		p.addWindow(stretch, d.Calcium != nil)
	}
	p.slopes = make([]float64, len(p.scales))
	p.setGrid(sampled)
	return p
}

// addWindow adds a stretch of data, and the unknowns that belong to it alone.
func (p *problem) addWindow(data recording.Recording, hasCalcium bool) {
	w := window{
		data:         data,
		firstUnknown: len(p.scales),
		jacobian:     vec.NewMatrix(data.Len(), p.columns.Width()),
	}
	for i := range p.columns.Parameters {
		w.parameters = append(w.parameters, i)
	}
	states := slices.Repeat([]scale{{high: 1}}, p.columns.States) // Most are gates.
	states[0] = scale{low: data.Voltage[0] - voltageSlack, high: data.Voltage[0] + voltageSlack}
	if hasCalcium {
		states[len(states)-1].high = highestCalcium
	}
	p.scales = append(p.scales, states...)
	for range p.columns.Controls {
		p.scales = append(p.scales, scale{high: 1})
		samplesPerPiece := float64(data.Len()) / float64(p.columns.Controls)
		w.penalty = append(w.penalty, math.Sqrt(samplesPerPiece))
	}
	p.windows = append(p.windows, w)
}

// values returns the unknowns at x in their own units.
func (p *problem) values(x []float64) []float64 {
	values := make([]float64, len(x))
	for i, s := range p.scales {
		values[i] = s.value(x[i])
	}
	return values
}

// parameters returns the model's parameters at x, in their own units.
func (p *problem) parameters(x []float64) []float64 { return p.values(x)[:p.columns.Parameters] }

// unknown returns the index of the unknown in a column of w's Jacobian.
func (p *problem) unknown(w *window, column int) int {
	if column < p.columns.Parameters {
		return w.parameters[column]
	}
	return w.firstUnknown + column - p.columns.Parameters
}

// samples returns the number of voltages fitted.
func (p *problem) samples() int {
	total := 0
	for _, w := range p.windows {
		total += w.data.Len()
	}
	return total
}

// Len implements lsq.Problem.
func (p *problem) Len() int {
	total := 0
	for _, w := range p.windows {
		total += w.track.Residuals() + len(w.penalty)
	}
	return total
}

// Residuals implements lsq.Problem. Half the sum of their squares is the cost, Eq. 1.
func (p *problem) Residuals(dst, x []float64) bool { return p.follow(dst, x, false) }

// follow runs the model through every window, and stores the residuals in dst.
// If it is to differentiate, it also fills each window's Jacobian.
func (p *problem) follow(dst, x []float64, differentiate bool) bool {
	values := p.values(x)
	parameters := make([]float64, p.columns.Parameters)
	for i := range p.windows {
		w := &p.windows[i]
		for k, unknown := range w.parameters {
			parameters[k] = values[unknown]
		}
		p.system.SetParameters(parameters)
		own := values[w.firstUnknown:]
		start := own[:p.columns.States]
		control := own[p.columns.States:][:p.columns.Controls]
		var jacobian *vec.Matrix
		if differentiate {
			jacobian = &w.jacobian
		}
		guide := collocation.Guidance{Block: p.block, Nudging: p.nudging, Control: control}
		residuals := dst[w.firstResidual:]
		if !p.system.Follow(w.track, start, guide, residuals, jacobian) {
			return false
		}
		// A piece u of the control costs ½u² per sample, so its residual is u √samples.
		ofControl := residuals[w.track.Residuals():][:len(control)]
		floats.MulTo(ofControl, w.penalty, control)
	}
	return true
}

// Linearize implements lsq.Problem.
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
			column := p.columns.Control(piece)
			vec.Row(part, column)[column] += weight * weight
		}
		// The Jacobian is by the values of the unknowns, and the slopes turn it into one by their positions.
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

// Gradient implements lsq.Problem.
func (p *problem) Gradient(dst, residuals []float64) {
	clear(dst)
	for i := range p.windows {
		w := &p.windows[i]
		ofVoltage := residuals[w.firstResidual:][:w.track.Residuals()]
		ofControl := residuals[w.firstResidual+len(ofVoltage):]
		part := make([]float64, w.jacobian.Cols) // Jᵀr of this window.
		blas64.Gemv(blas.Trans, 1, w.jacobian, asVector(ofVoltage), 0, asVector(part))
		for piece, weight := range w.penalty {
			part[p.columns.Control(piece)] += weight * ofControl[piece]
		}
		for column := range p.columns.Used() {
			j := p.unknown(w, column)
			dst[j] += part[column] * p.slopes[j]
		}
	}
}

func asVector(values []float64) blas64.Vector {
	return blas64.Vector{N: len(values), Inc: 1, Data: values}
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
