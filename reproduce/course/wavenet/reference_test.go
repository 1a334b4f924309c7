package wavenet

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"neurofit/lib/recording"
	"neurofit/lib/wavenet"
)

func requireNear(t *testing.T, name string, got, want []float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) { // NaN fails.
		t.Errorf("%s = %v, want %v", name, got, want)
	}
}

// A cubic B-spline is 1/6, 2/3 and 1/6 at its inner knots, and ψ(2) is (−4/6 + 6·2/3 − 4/6)/8.
func TestShapesAtKnots(t *testing.T) {
	got := []float64{bump(0), bump(1), bump(2), bump(3), bump(4), wavelet(2)}
	requireNear(t, "φ(0) … φ(4) and ψ(2)", got, []float64{0, 1.0 / 6, 2.0 / 3, 1.0 / 6, 0, 1.0 / 3})
}

// With one input, or at most one level, no product mixes levels. The row is then PaperRow in another order.
func TestRowIsThePapers(t *testing.T) {
	for frame, x := range map[Frame][]float64{{4, 0}: {0.2, 0.7}, {5, 1}: {0.31, 0.58, 0.83}, {3, 3}: {0.37}} {
		got, want := row(frame, x), wavenet.PaperRow(frame.cubic(), x)
		slices.Sort(got)
		slices.Sort(want)
		requireNear(t, frame.String(), got, want)
	}
}

// Without lags of the current, our functions together must forecast what PaperFit and its FreeRun do.
func TestForecastIsThePapers(t *testing.T) {
	const mu = 1e-4
	frame, cell := Frame{Copies: 3, Levels: 1}, Test(1).Recording(0)
	x, y := lags(cell.Voltage, cell.Current, 1, 0)
	network, err := wavenet.PaperFit(frame.cubic(), slices.Repeat([]wavenet.Range{{Lo: 0, Hi: 1}}, 3), x, y, mu)
	if err != nil {
		t.Fatal(err)
	}
	gram, target := accumulate(frame, x, y)
	gamma, err := wavenet.PaperPenalty(gram, mu)
	if err != nil {
		t.Fatal(err)
	}
	sigma := weights(gram, target, gamma).ColView(0)
	next := func(x []float64) []float64 {
		return []float64{mat.Dot(mat.NewVecDense(sigma.Len(), row(frame, x)), sigma)}
	}
	start, drive := []float64{0.3, 0.2}, Test(1).Drive[70:90]
	want := network.FreeRun(start, Column(drive, 0))
	requireNear(t, "states", slices.Concat(freeRun(next, start, drive)...), slices.Concat(want...))
}

// The expected example is written out from the lesson's equation.
func TestLagsOfTheCurrent(t *testing.T) {
	x, y := lags([]float64{1, 2, 3, 4}, []float64{10, 20, 30, 40}, 1, 2)
	requireNear(t, "x and y", slices.Concat(slices.Concat(x, y)...), []float64{3, 2, 10, 20, 30, 4})
}

// The values are worked by hand: a constant input, too, must get a finite scale.
func TestScales(t *testing.T) {
	scales := ScalesOf([][]float64{{-80, 3}, {40, 3}})
	requireNear(t, "scaled", scales.Apply([]float64{-80, 3}), []float64{1.0 / 6, 0.5})
	requireNear(t, "restored", scales.Undo([]float64{5.0 / 6}), []float64{40})
}

// A capacitor's voltage is the integral of its current, so every step of the network must deliver the same charge.
func TestResampledKeepsTimeAndCharge(t *testing.T) {
	const step, samples = 0.1, 58
	voltage, current := make([]float64, samples), make([]float64, samples)
	for m := range samples - 1 {
		current[m] = math.Sin(float64(m))
		voltage[m+1] = voltage[m] + step*current[m]
	}
	settings := Settings{Step: 0.5, Lags: 2, CurrentLags: 1}
	capacitor := func(history, current []float64) []float64 {
		forecast := slices.Clone(history)
		for m := len(history) - 1; m+1 < len(current); m++ {
			forecast = append(forecast, forecast[m]+settings.Step*current[m])
		}
		return forecast
	}
	for _, known := range []int{1, 14, samples} {
		got := Resampled(step, settings, capacitor)(voltage[:known], current)
		if len(got) != samples {
			t.Fatalf("the forecast has %d samples, want %d", len(got), samples)
		}
		requireNear(t, "history", got[:known], voltage[:known])
		for m := known + 4; m+5 < samples; m += 5 {
			requireNear(t, "rise", []float64{got[m+5] - got[m]}, []float64{voltage[m+5] - voltage[m]})
		}
	}
	_, coarse := AtStep(recording.Recording{Step: step, Voltage: voltage, Current: current}, settings.Step)
	requireNear(t, "charge", []float64{settings.Step * coarse[1]}, []float64{voltage[10] - voltage[5]})
}
