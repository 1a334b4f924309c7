package training

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"neurofit/internal/num"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/spike"
)

// trait is something that tells one cell from another, whatever the stimulus.
// It is NaN for a file that does not show it.
type trait struct {
	name    string
	measure func(sweeps []recording.Recording) float64
	differs func(low, high float64) bool
}

// The limits lie above what one cell's files span among the recordings of data/recordings.csv.
var traits = []trait{
	{"spike peak (mV)", firstSpikes(peak), func(low, high float64) bool { return high > low+18 }},
	{"spike width (ms)", firstSpikes(halfWidth), func(low, high float64) bool { return high > 1.6*low+0.5 }},
	{"capacitance", capacitance, func(low, high float64) bool { return high > 1.6*low }},
	{"input resistance", inputResistance, func(low, high float64) bool { return high > 2*low }},
}

// differentCells names the two files that differ most in some trait, if that is by more than a cell varies.
func differentCells(sweeps []recording.Recording) string {
	files := byFile(sweeps)
	if len(files) < 2 {
		return ""
	}
	for _, t := range traits {
		values := make([]float64, len(files))
		for k, own := range files {
			values[k] = t.measure(own)
		}
		low, high := floats.MinIdx(values), floats.MaxIdx(values) // Both pass over NaN.
		if t.differs(values[low], values[high]) {
			return fmt.Sprintf("the files look like different cells: the %s is %.3g in %s and %.3g in %s; "+
				"one model is fitted to them all, so give one cell at a time",
				t.name, values[low], shortName(files[low][0]), values[high], shortName(files[high][0]))
		}
	}
	return ""
}

func fileOf(sweep recording.Recording) string {
	file, _, _ := strings.Cut(sweep.Name, ", sweep ")
	return file
}

// shortName is a sweep's file with its folder, since files of different cells often differ in that alone.
func shortName(sweep recording.Recording) string {
	file := fileOf(sweep)
	return filepath.Join(filepath.Base(filepath.Dir(file)), filepath.Base(file))
}

func byFile(sweeps []recording.Recording) (files [][]recording.Recording) {
	for k, sweep := range sweeps {
		if k == 0 || fileOf(sweep) != fileOf(sweeps[k-1]) {
			files = append(files, nil)
		}
		files[len(files)-1] = append(files[len(files)-1], sweep)
	}
	return files
}

// firstSpikes returns the median of a measure of the spikes that follow a pause, since later ones change their shape.
// The measure gets the samples around a spike, and the time between them.
func firstSpikes(measure func(around []float64, step float64) float64) func([]recording.Recording) float64 {
	const pause, before, after = 500, 3, 6 // ms.
	return func(sweeps []recording.Recording) float64 {
		var values []float64
		for _, sweep := range sweeps {
			last := math.Inf(-1)
			for _, time := range spike.In(sweep).Times {
				if time-last > pause {
					from, to := max(sweep.Samples(time-before), 0), min(sweep.Samples(time+after)+1, sweep.Len())
					values = append(values, measure(sweep.Voltage[from:to], sweep.Step))
				}
				last = time
			}
		}
		return num.Median(values)
	}
}

func peak(around []float64, _ float64) float64 { return slices.Max(around) }

func halfWidth(around []float64, step float64) float64 {
	half := (around[0] + slices.Max(around)) / 2
	return step * float64(floats.Count(func(v float64) bool { return v > half }, around))
}

// capacitance needs a current that keeps changing, and is strong enough for spikes.
// Under any other the regression is far off, so the result is NaN.
func capacitance(sweeps []recording.Recording) float64 {
	const longest, lag, leastChange = 20_000, 5, 0.02 // ms; blocks of 2 ms; share of the current's range.
	sweeps = Excerpt(sweeps, longest)
	low, high := protocol.Range(sweeps)
	means, changing := protocol.Blocks(sweeps[0]), 0
	for i := lag; i < len(means); i++ {
		if math.Abs(means[i]-means[i-lag]) > leastChange*(high-low) {
			changing++
		}
	}
	found := spike.In(Joined(sweeps))
	if 5*changing < len(means) || len(found.Times) == 0 || protocol.AreSteps(sweeps) {
		return math.NaN()
	}
	regression := Regression{
		Threshold: found.Threshold,
		Before:    5,
		After:     20,
		Span:      sweeps[0].Samples(2),
		Electrode: true,
	}
	if elastance := FitMembrane(sweeps, regression).Elastance; elastance > 0 {
		return 1 / elastance
	}
	return math.NaN()
}

// inputResistance is the median over the hyperpolarising steps, in mV per unit of current.
func inputResistance(sweeps []recording.Recording) float64 {
	const leastDeflection, mostDeflection = 3, 30 // mV. Beyond that, other channels open.
	var resistances []float64
	for k, step := range protocol.MainSteps(sweeps) {
		sweep := sweeps[k]
		if !step.Steady || step.From == 0 {
			continue
		}
		response := spike.MeasureStep(sweep, step.From, step.To, spike.In(sweep).Times, 0)
		if fall := -response.Amplitude * response.Resistance; fall > leastDeflection && fall < mostDeflection {
			resistances = append(resistances, response.Resistance)
		}
	}
	return num.Median(resistances)
}
