package rmm

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording"
	"neurofit/reproduce/course"
)

// Settings say what model to fit, and how to train it. Start from Defaults: only Seed may be 0.
// The time that training takes grows with Tries × Units × Updates × Batch, and hardly with the recording's length.
type Settings struct {
	Dt       float64   // The model's time step, ms. A finer recording is thinned to about this; a coarser one is kept.
	Taus     []float64 // The filters' time constants, ms, from fast to slow.
	Units    int       // Hidden units in the network.
	Updates  int       // Steps of Adam.
	Batch    int       // Samples drawn for each of them.
	StepSize float64   // Adam's first step, as a share of each parameter's typical size. It falls to 0.
	ErrorCap float64   // In training, a larger error of one step counts as only this large, mV.
	Tries    int       // Models that learn trains, each from other first weights. It keeps the best.
	Shot     float64   // The length of the shots by which learn compares them, ms.
	Seed     uint64    // Chooses the first weights and the batches.
}

// Defaults returns the lesson's settings, with which each try takes a second or two.
func Defaults() Settings {
	return Settings{
		Dt: 0.2, Taus: []float64{0.5, 1.5, 4, 10, 25, 60}, Units: 16,
		Updates: 4000, Batch: 128, StepSize: 0.03, ErrorCap: 3,
		Tries: 3, Shot: 2000, Seed: 1,
	}
}

// Warm returns the samples without the warm-up: the time in which the slowest filter forgets all but 1% of its
// start, or a quarter of the samples if that is less.
func Warm(samples []Sample, taus []float64, dt float64) []Sample {
	warmUp := int(math.Log(100) * slices.Max(taus) / dt)
	return samples[min(warmUp, len(samples)/4):]
}

// Shots cuts consecutive samples into shots of s samples, and drops what is left over. Each shot starts from its
// first sample's state. If there are fewer than s samples, they form one shot.
func Shots(samples []Sample, s int) (starts []State, measured, injected []float64) {
	s = min(max(s, 1), len(samples))
	for t, sample := range samples[:len(samples)/s*s] {
		if t%s == 0 {
			starts = append(starts, State{V: sample.V, X: sample.X})
		}
		measured, injected = append(measured, sample.V), append(injected, sample.U)
	}
	return starts, measured, injected
}

// CapErrors moves each Next in the batch to within limit mV of what step predicts. The gradient of the squared
// error is then that of Huber's loss, so that the few steep samples of a real spike do not outweigh all the rest.
func CapErrors(batch []Sample, m Model, step stepFunc, limit float64) {
	for i, s := range batch {
		predicted, _ := step(m, s.V, s.X, s.U)
		batch[i].Next = min(max(s.Next, predicted-limit), predicted+limit)
	}
}

// Batches returns a function that draws a new batch from the samples at each call.
func Batches(samples []Sample, settings Settings) func() []Sample {
	random := rand.New(rand.NewPCG(settings.Seed, 2))
	return func() []Sample {
		batch := make([]Sample, settings.Batch)
		for i := range batch {
			batch[i] = samples[random.IntN(len(samples))]
		}
		return batch
	}
}

// Thin returns the cell at the whole multiple of its sampling step that is nearest to dt, in ms.
// restore turns a forecaster for that step into one for the cell's own.
func Thin(cell recording.Recording, dt float64) (
	thinned recording.Recording, restore func(course.Forecaster) course.Forecaster,
) {
	stride := max(1, int(math.Round(dt/cell.Step)))
	thinned = cell
	thinned.Step *= float64(stride)
	thinned.Voltage, thinned.Current = every(stride, cell.Voltage), means(stride, cell.Current)
	return thinned, func(coarse course.Forecaster) course.Forecaster {
		return func(history, current []float64) []float64 {
			forecast := interpolate(stride, coarse(every(stride, history), means(stride, current)), len(current))
			copy(forecast, history)
			return forecast
		}
	}
}

// every returns the first of each stride values.
func every(stride int, values []float64) (kept []float64) {
	for i := 0; i < len(values); i += stride {
		kept = append(kept, values[i])
	}
	return kept
}

// means returns the mean of each stride values, which keeps a current's charge.
func means(stride int, values []float64) (kept []float64) {
	for chunk := range slices.Chunk(values, stride) {
		kept = append(kept, stat.Mean(chunk, nil))
	}
	return kept
}

// interpolate returns n values, with those of coarse at every stride-th place. It holds the last of them.
func interpolate(stride int, coarse []float64, n int) []float64 {
	fine := make([]float64, n)
	for i := range fine {
		before, after := coarse[i/stride], coarse[min(i/stride+1, len(coarse)-1)]
		fine[i] = before + (after-before)*float64(i%stride)/float64(stride)
	}
	return fine
}
