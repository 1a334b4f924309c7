package dic

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/dic"
	"neurofit/lib/spike"
)

// expectClose compares entry by entry, absolutely or relatively. NaN fails.
func expectClose(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	near := func(a, b float64) bool { return scalar.EqualWithinAbsOrRel(a, b, tolerance, tolerance) }
	if !floats.EqualFunc(got, want, near) {
		t.Errorf("%s: got %.8g, want %.8g", what, got, want)
	}
}

// The expected values are those of paper.go on the whole model, with its pool of calcium.
func TestAClampHasThePapersCurrentAndDICs(t *testing.T) {
	m := stg().Model
	for _, g := range Four() {
		for _, v := range []float64{-70, Threshold, -30} {
			got := append(dics(Hold(g, v), g), steadyCurrent(Hold(g, v), g))
			want := append(dic.PaperDICs(m, g, v), dic.PaperSteadyCurrent(m, g, v))
			expectClose(t, "DICs and current", got, want, 1e-6)
		}
	}
}

// The expected firing is what the lesson's text says.
func TestThePuzzleHasThreeBurstersAndASpiker(t *testing.T) {
	var counts []float64
	for _, spikes := range Simulate(Four()) {
		counts = append(counts, spike.Describe(spikes).Values[spike.SpikesPerBurst])
	}
	expectClose(t, "spikes per burst", counts, []float64{4, 4, 4, 0}, 1e-9)
}

// Steady trains lie √3·|ln(ratio of intervals)| apart: from 100 ms, 120 is nearer than 82, and that than 150.
func TestRejectionOrdersSteadyTrainsByRatio(t *testing.T) {
	expectClose(t, "summary", Summary([]float64{5, 15, 45}), []float64{math.Log(10), math.Log(20), math.Log(30)}, 1e-12)
	var bank []Case
	for _, interval := range []float64{150, 82, 30, 120} {
		bank = append(bank, Case{Target{Slow: interval}, span(4, 0, 3*interval)})
	}
	expectClose(t, "intervals", Slows(nearestBy(euclidean)(span(3, 0, 200), bank, 3)), []float64{120, 82, 150}, 0)
}

// The expected values are the sample and the density of paper_network.go, and a Jacobian by finite differences.
func TestCouplingLayersAreThePapersFlow(t *testing.T) {
	spikes := Spiker().Spikes
	layers, network := Flow(spikes), trained()
	network.Spread = 1
	carry := func(y [2]float64) (_ [2]float64, total float64) {
		for _, layer := range layers {
			next, logDet := couple(y, layer.Moved, layer.Network)
			y, total = next, total+logDet
		}
		return y, total
	}
	random := Random(1)
	start := [2]float64{random.NormFloat64(), random.NormFloat64()}
	end, logDet := carry(start)

	reading, _, _ := network.Read(spikes)
	sample := network.Sample(Random(1), reading)
	jacobian := mat.NewDense(2, 2, nil)
	fd.Jacobian(jacobian, func(to, from []float64) {
		y, _ := carry([2]float64(from))
		copy(to, y[:])
	}, start[:], &fd.JacobianSettings{Formula: fd.Central})
	got := []float64{end[0], end[1], LogNormal(start) - logDet, logDet}
	want := []float64{sample[0], sample[1], network.LogDensity(end, reading), math.Log(mat.Det(jacobian))}
	expectClose(t, "sample, log density and log-determinant", got, want, 1e-6)
}

// The truths have the ranks 0, 0.1, … 1, of which five lie from 0.25 to 0.75, and nine from 0.05 to 0.95.
func TestCoverageCountsCentralRanks(t *testing.T) {
	truths, samples := span(11, 0.5, 10.5), slices.Repeat([][]float64{span(10, 10, 1)}, 11)
	coverage := coverageBy(isCentral)
	got := []float64{coverage(samples, truths, 0.5), coverage(samples, truths, 0.9)}
	expectClose(t, "coverage", got, []float64{5.0 / 11, 9.0 / 11}, 1e-12)
}
