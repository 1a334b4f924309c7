package training

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
)

// Doubts says why sweeps may not be of one cell in one state, as every method assumes.
func Doubts(sweeps []recording.Recording) []string {
	isIncomplete := func(r recording.Recording) bool { return r.Voltage == nil || r.Current == nil || r.Len() < 2 }
	if len(sweeps) == 0 || slices.ContainsFunc(sweeps, isIncomplete) {
		return nil
	}
	if doubt := differentCells(sweeps); doubt != "" {
		return []string{doubt}
	}
	if doubt := drift(sweeps); doubt != "" {
		return []string{doubt}
	}
	return nil
}

// resting is a cell before its stimulus.
type resting struct {
	Voltage float64 // mV.
	Holding float64 // The current that it was held at.
}

// findRests returns those of the sweeps that open with a baseline.
func findRests(sweeps []recording.Recording) (rests []resting) {
	const shortest = 2 // ms.
	for _, sweep := range sweeps {
		if n := protocol.Baseline(sweep); n > 0 && n >= sweep.Samples(shortest) {
			rests = append(rests, resting{num.Median(sweep.Voltage[:n]), stat.Mean(sweep.Current[:n], nil)})
		}
	}
	return rests
}

// mostDrift is how far a baseline may move without a warning, in mV.
const mostDrift = 5

func drift(sweeps []recording.Recording) string {
	const remedy = "a model has only one, so choose sweeps or a window in which it holds still"
	if from, to, found := driftBetween(sweeps); found {
		problem := "the baseline drifts"
		if len(byFile(sweeps)) > 1 {
			problem += ", or the files are of different cells"
		}
		return fmt.Sprintf("%s: the rest moves from %.0f to %.0f mV over the sweeps; %s", problem, from, to, remedy)
	}
	for _, sweep := range sweeps {
		if from, to, found := driftWithin(sweep); found {
			change := fmt.Sprintf("under a like current the usual voltage moves from %.0f to %.0f mV", from, to)
			return fmt.Sprintf("the baseline of %s drifts: %s; %s", filepath.Base(sweep.Name), change, remedy)
		}
	}
	return ""
}

// driftBetween compares the rests of sweeps that have the same holding current as the first.
func driftBetween(sweeps []recording.Recording) (from, to float64, found bool) {
	const sameHolding, manySweeps = 0.05, 10 // Share of the current's range.
	low, high := protocol.Range(sweeps)
	rests := findRests(sweeps)
	var voltages []float64
	for _, rest := range rests {
		if math.Abs(rest.Holding-rests[0].Holding) <= sameHolding*(high-low) {
			voltages = append(voltages, rest.Voltage)
		}
	}
	if len(voltages) >= manySweeps { // Then a single odd one, such as one in a burst, is no drift.
		for k := range len(voltages) - 2 {
			voltages[k] = num.Median(voltages[k : k+3])
		}
		voltages = voltages[:len(voltages)-2]
	}
	if len(voltages) < 2 {
		return 0, 0, false
	}
	from, to = slices.Min(voltages), slices.Max(voltages)
	if slices.Index(voltages, to) < slices.Index(voltages, from) {
		from, to = to, from
	}
	return from, to, math.Abs(to-from) > mostDrift
}

// pausesOf returns the voltage before each step of a sweep that returns to its holding current between them.
func pausesOf(sweep recording.Recording) (voltages []float64) {
	const shortest, last, sameHolding = 100, 50, 0.05 // ms; ms; share of the current's range.
	alone := []recording.Recording{sweep}
	low, high := protocol.Range(alone)
	stretches := protocol.Stretches(alone)[0]
	for _, s := range stretches[:len(stretches)-1] {
		if s.Steady && s.To-s.From >= shortest && math.Abs(s.Current-stretches[0].Current) <= sameHolding*(high-low) {
			voltages = append(voltages, num.Median(sweep.Voltage[sweep.Samples(s.To-last):sweep.Samples(s.To)]))
		}
	}
	return voltages
}

// driftWithin compares the first and last pauses of a sweep.
// Without pauses it compares the first and last quarters, if their currents are alike.
func driftWithin(sweep recording.Recording) (from, to float64, found bool) {
	const shortest, alike, fewestPauses = 4000, 0.2, 4 // ms; share of the current's deviation.
	if sweep.Duration() < shortest {
		return 0, 0, false
	}
	if pauses := pausesOf(sweep); len(pauses) >= fewestPauses {
		n := max(len(pauses)/4, 2)
		from, to = num.Median(pauses[:n]), num.Median(pauses[len(pauses)-n:])
		return from, to, math.Abs(to-from) > mostDrift
	}
	first, last := sweep.Slice(0, sweep.Len()/4), sweep.Slice(sweep.Len()-sweep.Len()/4, sweep.Len())
	firstMean, firstDeviation := stat.MeanStdDev(first.Current, nil)
	lastMean, lastDeviation := stat.MeanStdDev(last.Current, nil)
	if max(math.Abs(lastMean-firstMean), math.Abs(lastDeviation-firstDeviation)) > alike*firstDeviation {
		return 0, 0, false
	}
	from, to = num.Median(first.Voltage), num.Median(last.Voltage)
	return from, to, math.Abs(to-from) > mostDrift
}

// Seen returns what a model file records of one cell's sweeps.
func Seen(sweeps []recording.Recording) (seen model.Seen) {
	seen.Low, seen.High = protocol.Range(sweeps)
	if rests := findRests(sweeps); len(rests) > 0 {
		// The middle one by holding current, since a rest belongs with its own.
		slices.SortFunc(rests, func(a, b resting) int {
			return cmp.Or(cmp.Compare(a.Holding, b.Holding), cmp.Compare(a.Voltage, b.Voltage))
		})
		middle := rests[len(rests)/2]
		seen.Holding, seen.Rest = middle.Holding, &middle.Voltage
	}
	return seen
}
