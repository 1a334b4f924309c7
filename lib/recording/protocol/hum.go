package protocol

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	"neurofit/lib/recording"
)

// mains lists the frequencies of hum, in Hz: the grid's two, and their first overtones.
var mains = []float64{50, 60, 100, 120, 150, 180}

// humIn returns the mains hum in a sweep's current, sample by sample, or nil if it has none to speak of. span is the
// range of the whole protocol's current. A sine that is large, in itself and beside that, is a stimulus and no hum.
func humIn(sweep recording.Recording, span float64) []float64 {
	const (
		window        = 200   // ms: whole periods of every frequency, yet too short for the grid to drift.
		leastShare    = 0.004 // Of the span, for the amplitude.
		mostShare     = 0.15  // Likewise.
		mostAmplitude = 0.02  // nA.
		mostLeft      = 0.5   // Of the jitter, once the hum is gone.
	)
	if sweep.Step > block || sweep.Duration() < window/4 {
		return nil
	}
	hum := make([]float64, sweep.Len())
	n := min(sweep.Samples(window), sweep.Len())
	for from := 0; from < sweep.Len(); from += n {
		start := min(from, sweep.Len()-n) // The last window overlaps the one before it.
		part := sweep.Slice(start, start+n)
		for range 3 { // What one pass leaves shows the steps more clearly to the next.
			found := humOf(part)
			part.Current = floats.SubTo(found, part.Current, found)
		}
		floats.SubTo(hum[from:start+n], sweep.Current[from:start+n], part.Current[from-start:])
	}
	amplitude := math.Sqrt2 * floats.Norm(hum, 2) / math.Sqrt(float64(len(hum)))
	isSmall := amplitude < mostShare*span || sweep.Unit == recording.Nanoampere && amplitude < mostAmplitude
	if amplitude < leastShare*span || !isSmall {
		return nil
	}
	clean := sweep
	clean.Current = floats.SubTo(make([]float64, len(hum)), sweep.Current, hum)
	if jitter(Blocks(clean)) >= mostLeft*jitter(Blocks(sweep)) {
		return nil
	}
	return hum
}

// humOf fits a sine of each frequency to the changes from block to block. A step changes only one or two of them,
// which are left out.
func humOf(part recording.Recording) []float64 {
	const outlying = 5 // Times the median change.
	means, width := Blocks(part), blockSamples(part)
	changes := differences(means)
	limit := outlying * jitter(means)
	hum := make([]float64, part.Len())
	for _, hertz := range mains {
		turn := cmplx.Rect(1, 2*math.Pi*hertz*part.Step/1000) // Per sample.
		blockTurn := cmplx.Pow(turn, complex(float64(width), 0))
		// The wave turn^n, averaged over blocks and then differenced, is gain·blockTurn^k.
		gain := (blockTurn - 1) / (turn - 1) / complex(float64(width), 0) * (blockTurn - 1)
		var sum complex128
		count, phase := 0.0, complex(1, 0)
		for _, change := range changes {
			if math.Abs(change) <= limit {
				sum += complex(change, 0) / phase
				count++
			}
			phase *= blockTurn
		}
		wave := 2 * sum / complex(max(count, 1), 0) / gain
		for i := range hum {
			hum[i] += real(wave)
			wave *= turn
		}
	}
	return hum
}

// WithoutHum returns the sweeps with any hum taken from their currents.
func WithoutHum(sweeps []recording.Recording) []recording.Recording {
	clean, span := slices.Clone(sweeps), spanOf(sweeps)
	for k, sweep := range sweeps {
		if hum := humIn(sweep, span); hum != nil {
			clean[k].Current = floats.SubTo(hum, sweep.Current, hum)
		}
	}
	return clean
}

// StepsWithoutHum is WithoutHum for steps whose current hums before they begin, so that the hum is no stimulus.
// ok is false for any other protocol.
func StepsWithoutHum(sweeps []recording.Recording) (clean []recording.Recording, ok bool) {
	const opening = 20 // ms: a period of the slowest hum.
	clean = WithoutHum(sweeps)
	var before, after float64
	for k, sweep := range sweeps {
		n := min(max(sweep.Samples(opening), 2), sweep.Len())
		before += stat.Variance(sweep.Current[:n], nil)
		after += stat.Variance(clean[k].Current[:n], nil)
	}
	return clean, after < before/2 && AreSteps(sweeps)
}

func differences(values []float64) []float64 {
	return floats.SubTo(make([]float64, len(values)-1), values[1:], values[:len(values)-1])
}

// jitter returns the median size of the change from one level to the next, over all the lists.
func jitter(levels ...[]float64) float64 {
	sizes := []float64{0}
	for _, list := range levels {
		for _, change := range differences(list) {
			sizes = append(sizes, math.Abs(change))
		}
	}
	return num.Median(sizes)
}
