package rmm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/rmm"
	"neurofit/lib/score"
)

// Match sets two predicted synaptic currents against the true ones. All but Swing are of the worse of the two.
type Match struct {
	Correlation float64
	Swing       float64 // The standard deviation over the true one, as a mean of the two.
	SwingMiss   float64 // The error of the standard deviation, as a percentage of the true one.
	MeanMiss    float64 // The error of the mean, as a percentage of the true mean.
	// The RMS error, as a percentage of the true current's RMS: as predicted, after a shift
	// to the true mean, and after the anchor of rmm.ShutCurrent, which needs no truth.
	Miss, ShiftedMiss, AnchoredMiss float64
}

// nothing is the match of currents that are 0 throughout.
var nothing = Match{SwingMiss: 100, MeanMiss: 100, Miss: 100, ShiftedMiss: 100, AnchoredMiss: 100}

// Match measures the currents into cells 1 and 2 over the scored part of the segment.
func (s Segment) Match(currents [2][]float64) Match {
	m := Match{Correlation: 1}
	for cell, whole := range currents {
		truth, predicted := Scored(s.Synaptic[cell]), Scored(whole)
		presynaptic := Scored(s.Cells[1-cell].Voltage)
		trueMean, trueSwing := stat.MeanStdDev(truth, nil)
		mean, swing := stat.MeanStdDev(predicted, nil)
		missAfter := func(shift float64) float64 {
			shifted := slices.Clone(predicted)
			floats.AddConst(shift, shifted)
			return 100 * floats.Distance(truth, shifted, 2) / floats.Norm(truth, 2)
		}
		m.Correlation = min(m.Correlation, score.Correlation(truth, predicted))
		m.Swing += swing / trueSwing / 2
		m.SwingMiss = max(m.SwingMiss, 100*math.Abs(swing/trueSwing-1))
		m.MeanMiss = max(m.MeanMiss, 100*math.Abs(mean/trueMean-1))
		m.Miss = max(m.Miss, missAfter(0))
		m.ShiftedMiss = max(m.ShiftedMiss, missAfter(trueMean-mean))
		m.AnchoredMiss = max(m.AnchoredMiss, missAfter(-rmm.ShutCurrent(predicted, presynaptic)))
	}
	return m
}
