// Package wavenet holds the exercises, the simulated data and the pictures of lesson 4,
// in which a student writes the wavelet network of Fisco-Compte et al. (2024).
package wavenet

import (
	"fmt"
	"math"
	"slices"

	"neurofit/lib/recording"
	"neurofit/reproduce/course"
)

// Frame says which functions cover each input.
type Frame struct {
	Copies int // N_S, the shifted copies of the bump and of the wavelet; at least 2.
	Levels int // N_R, the levels of wavelets; 0 leaves the bumps alone.
}

func (f Frame) String() string { return fmt.Sprintf("copies %d, levels %d", f.Copies, f.Levels) }

// MustSuit ends the cell if the frame is too large for a lesson at so many inputs, before it can fill the memory.
func (f Frame) MustSuit(inputs int) {
	const most = 5000 // GᵀG then takes 200 MB.
	if f.Copies < 2 || f.Levels < 0 {
		panic(fmt.Sprintf("the frame has %v, but needs 2 copies or more, and 0 levels or more", f))
	}
	if count := math.Pow(math.Ldexp(float64(f.Copies), f.Levels), float64(inputs)); count > most {
		const message = "%v and %d inputs make %.0f products, and the lesson allows %d; take fewer of one of them"
		panic(fmt.Sprintf(message, f, inputs, count, most))
	}
}

// Map is a rule for one step of time. It takes the states and then the current, and returns new states.
type Map = func(x []float64) []float64

// Settings tunes the lesson's learn, which sees only the voltage and the current. No field has a default.
// The network has Lags + CurrentLags + 2 inputs, and each multiplies its size by Frame.Copies·2^Frame.Levels.
type Settings struct {
	Step        float64 // The network's time step, ms, and so the time between lags. The recording is resampled to it.
	Lags        int     // q, the earlier voltages that the network sees besides the present one.
	CurrentLags int     // p, the earlier currents that it sees besides the present one. The paper has none.
	Frame       Frame   // The functions that cover each input.
	Mu          float64 // μ, the penalty on the weights as a share of the trace of GᵀG. It must be positive.
}

// scale holds the values of one input that become 0 and 1.
type scale struct{ low, high float64 }

// scaleOf leaves a quarter of the values' range free on each side, since few bumps reach the ends of [0, 1].
func scaleOf(values []float64) scale {
	low, high := slices.Min(values), slices.Max(values)
	margin := (high - low) / 4
	if margin == 0 { // A constant input lies in the middle, whatever the width.
		margin = 1
	}
	return scale{low - margin, high + margin}
}

// Scales converts between the units of the inputs and the interval [0, 1].
// Output i is the next value of input i, so it shares that input's scale.
type Scales []scale

// ScalesOf returns the scales that put every column of x between 1/6 and 5/6.
func ScalesOf(x [][]float64) Scales {
	scales := make(Scales, len(x[0]))
	for i := range scales {
		scales[i] = scaleOf(Column(x, i))
	}
	return scales
}

// Apply scales one sample.
func (s Scales) Apply(sample []float64) []float64 {
	scaled := make([]float64, len(sample))
	for i, value := range sample {
		scaled[i] = (value - s[i].low) / (s[i].high - s[i].low)
	}
	return scaled
}

// ApplyAll scales every sample.
func (s Scales) ApplyAll(samples [][]float64) [][]float64 {
	scaled := make([][]float64, len(samples))
	for m, sample := range samples {
		scaled[m] = s.Apply(sample)
	}
	return scaled
}

// Undo returns a scaled sample to its own units.
func (s Scales) Undo(scaled []float64) []float64 {
	sample := make([]float64, len(scaled))
	for i, value := range scaled {
		sample[i] = s[i].low + value*(s[i].high-s[i].low)
	}
	return sample
}

// Column returns element i of every row.
func Column(rows [][]float64, i int) []float64 {
	column := make([]float64, len(rows))
	for m, row := range rows {
		column[m] = row[i]
	}
	return column
}

// Bounded keeps the voltage that next returns within a quarter of the training voltage's range from that range.
// A bad forecast then stays finite, and can be drawn and scored.
func Bounded(next Map, voltage []float64) Map {
	limits := scaleOf(voltage)
	return func(x []float64) []float64 { return []float64{min(max(next(x)[0], limits.low), limits.high)} }
}

// AtStep returns a recording's voltage and current at another step, in ms.
// Each new sample of the current is its mean over the step that begins there, since that is what moves the voltage.
func AtStep(cell recording.Recording, step float64) (voltage, current []float64) {
	voltage = cell.Resample(step).Voltage
	return voltage, meansAhead(cell.Current, cell.Step, step, len(voltage))
}

// meansAhead is recording.Resample with windows that begin at the new samples, where that centres them.
func meansAhead(values []float64, from, to float64, count int) []float64 {
	means := make([]float64, count)
	width := to / from // In old samples, each of which holds until the next.
	for k := range means {
		begin, end := float64(k)*width, float64(k+1)*width
		for i := math.Floor(begin); i < end; i++ {
			means[k] += values[min(int(i), len(values)-1)] * (min(end, i+1) - max(begin, i)) / width
		}
	}
	return means
}

// Resampled turns a forecaster that works at settings.Step into one for samples that lie step ms apart.
// The history needs one sample or more. If it is too short for the lags, its first sample stands for those before.
func Resampled(step float64, settings Settings, forecast course.Forecaster) course.Forecaster {
	return func(history, current []float64) []float64 {
		now, earlier := len(history)-1, max(settings.Lags, settings.CurrentLags)
		// Resampling backwards from the end of the history puts that sample on the network's grid.
		start := reversed(recording.Resample(reversed(history), step, settings.Step, earlier+1))
		before := reversed(meansAhead(reversed(current[:max(now, 1)]), step, settings.Step, earlier))
		ahead := current[now:]
		steps := int(math.Ceil(float64(len(ahead)-1)*step/settings.Step)) + 1
		drive := slices.Concat(before, meansAhead(ahead, step, settings.Step, steps))
		future := recording.Resample(forecast(start, drive)[earlier:], settings.Step, step, len(ahead))
		return slices.Concat(history, future[1:])
	}
}

func reversed(values []float64) []float64 {
	backwards := slices.Clone(values)
	slices.Reverse(backwards)
	return backwards
}
