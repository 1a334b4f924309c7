package wavenet

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Recipe holds the choices that define a Model. The network's inputs are the
// voltage, its lags, its averages and, unless Additive is set, the current.
type Recipe struct {
	Step        float64   `json:"step_ms"`
	Lags        []float64 `json:"lags_ms"`     // How far back each earlier voltage lies; whole steps.
	Averages    []float64 `json:"averages_ms"` // Time constants of running averages of the voltage.
	Additive    bool      `json:"additive"`    // The current acts only through the passive membrane.
	Frame       Frame     `json:"frame"`
	Regulariser float64   `json:"regulariser"`
	Focus       Focus     `json:"focus"`
	// Bias is a current that is added from just below Focus.Voltage upwards. It
	// corrects the firing rate, which a fit to single steps does not aim at.
	Bias float64 `json:"bias"`
}

// Focus stretches the voltage axis around the level at which spikes start, so
// that the frame resolves that region best.
type Focus struct {
	Voltage float64 `json:"voltage_mV"`
	Width   float64 `json:"width_mV"` // 0 leaves the axis even.
}

// stretch is linear within Width of Voltage, and a square root far from it:
//
//	z / (1 + z²)^¼, with z = (voltage − Voltage)/Width
func (f Focus) stretch(voltage float64) float64 {
	if f.Width == 0 {
		return voltage
	}
	z := (voltage - f.Voltage) / f.Width
	return z / math.Sqrt(math.Sqrt(1+z*z))
}

func (f Focus) stretchRange(r Range) Range { return Range{f.stretch(r.Lo), f.stretch(r.Hi)} }

// inputs counts those of the network.
func (r Recipe) inputs() int {
	if r.Additive {
		return 1 + len(r.Lags) + len(r.Averages)
	}
	return 2 + len(r.Lags) + len(r.Averages)
}

// clone returns a copy that shares no memory with r.
func (r Recipe) clone() Recipe {
	r.Lags, r.Averages = slices.Clone(r.Lags), slices.Clone(r.Averages)
	return r
}

// describes reports whether a network has the shape that the recipe calls for.
func (r Recipe) describes(d Design) bool {
	return d.Outputs == 1 && len(d.Ranges) == r.inputs() && d.Frame == r.Frame
}

// longestMemory is the longest lag or time constant, in ms.
const longestMemory = 10_000

func (r Recipe) check() error {
	if !(r.Step >= 1e-6 && r.Step <= longestMemory) {
		return fmt.Errorf("the model's step is %g ms; it must lie between 1e-06 and %d ms", r.Step, longestMemory)
	}
	for _, time := range slices.Concat(r.Lags, r.Averages) {
		if !(time > 0 && time <= longestMemory) {
			const format = "a lag or time constant is %g ms; it must be positive and at most %d ms"
			return fmt.Errorf(format, time, longestMemory)
		}
	}
	if !(r.Focus.Width >= 0) {
		return errors.New("the focus has a negative width")
	}
	return errors.Join(r.Frame.check(), checkRegulariser(r.Regulariser))
}

// memory turns a voltage trace into the network's inputs, sample by sample.
type memory struct {
	focus    Focus
	lags     []int     // Steps.
	rates    []float64 // The fraction by which each average moves in a step.
	averages []float64
	inputs   []float64
}

func (r Recipe) newMemory(firstVoltage float64) *memory {
	m := &memory{
		focus:    r.Focus,
		averages: slices.Repeat([]float64{firstVoltage}, len(r.Averages)),
		inputs:   make([]float64, r.inputs()),
	}
	for _, lag := range r.Lags {
		m.lags = append(m.lags, wholeSteps(lag, r.Step))
	}
	for _, tau := range r.Averages {
		m.rates = append(m.rates, -math.Expm1(-r.Step/tau)) // 1 − exp(−Δt/τ).
	}
	return m
}

// wholeSteps returns the number of steps, at least one, that is nearest to a duration.
func wholeSteps(duration, step float64) int { return int(max(math.Round(duration/step), 1)) }

// reach returns the longest lag, in steps.
func (m *memory) reach() int { return slices.Max(append([]int{0}, m.lags...)) }

// next returns the inputs at the last sample of voltage, in a slice that the
// following call overwrites. It must see every sample in turn. Before the
// first, the voltage counts as steady.
func (m *memory) next(voltage []float64, current float64) []float64 {
	now := len(voltage) - 1
	inputs := m.inputs[:1]
	inputs[0] = m.focus.stretch(voltage[now])
	for _, lag := range m.lags {
		inputs = append(inputs, m.focus.stretch(voltage[max(now-lag, 0)]))
	}
	for i, average := range m.averages {
		inputs = append(inputs, m.focus.stretch(average))
		m.averages[i] += m.rates[i] * (voltage[now] - average)
	}
	if len(inputs) < len(m.inputs) {
		m.inputs[len(inputs)] = current
	}
	return m.inputs
}

// averageRanges gives each average its own range, since it spans far less than spikes do.
func (d *dataset) averageRanges(recipe Recipe) []Range {
	ranges := slices.Repeat([]Range{emptyRange}, len(recipe.Averages))
	for _, r := range d.sweeps {
		for k, rate := range recipe.newMemory(0).rates {
			average := r.Voltage[0]
			for _, v := range r.Voltage {
				ranges[k].include(average)
				average += rate * (v - average)
			}
		}
	}
	for k, r := range ranges {
		ranges[k] = recipe.Focus.stretchRange(r)
	}
	return ranges
}
