package ddf

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/ddf"
	"neurofit/lib/score"
	"neurofit/reproduce/course/check"
)

type freeRunFunc = func(m Map, history, current []float64) []float64

// FreeRun is the exercise on forecasting.
var FreeRun = check.New(check.Spec[freeRunFunc]{
	Call: "freeRun(m, history, current)",
	Ours: func(m Map, history, current []float64) []float64 { return ddf.PaperMap(m).Forecast(history, current) },
	Trial: func(t *check.Trial, freeRun freeRunFunc) {
		// Wide Gaussians and small weights keep the map from magnifying rounding errors.
		m := Map{Dimension: []int{2, 3, 1, 2, 4, 3}[t.Round], Delay: 2 + t.Round%2, Shape: t.Number(0.001, 0.003)}
		m.Centres = t.Rows(2+t.Round, m.Dimension, -70, -40)
		m.Weights = append(t.Numbers(len(m.Centres), -3, 3), t.Number(0.2, 0.6))
		known := (m.Dimension-1)*m.Delay + []int{2, 1, 3, 4, 1, 2}[t.Round]
		current := t.Numbers(known+[]int{2, 4, 6, 0, 12, 9}[t.Round], -5, 5)
		// In the lesson a history is the start of a recording, which an append to it would overwrite.
		recorded := t.Numbers(len(current), -70, -40)
		history, future := recorded[:known], slices.Clone(recorded[known:])
		t.Given("m", m)
		t.Given("history", history)
		t.Given("current", current)
		t.Got("voltage", freeRun(m, history, current))
		t.Require(slices.Equal(recorded[known:], future), "it gave the right result, but overwrote the recording "+
			"that history was cut from.\nappend writes into the room behind a slice, so append to a copy.")
	},
	Mistakes: []check.Mistake[freeRunFunc]{{
		Says: "the weighted sum is taken for the next voltage. It is the change, so add the present voltage.",
		Func: freeRunWith(0, mean),
	}, {
		Says: "the row has the current at sample n, where it needs the mean of samples n and n+1.",
		Func: freeRunWith(1, func(current []float64, n int) float64 { return current[n] }),
	}, {
		Says: "the result lacks the history. It should begin with it, and be as long as the current.",
		Func: func(m Map, history, current []float64) []float64 {
			return ddf.PaperMap(m).Forecast(history, current)[len(history):]
		},
	}},
	Hint: "the first step starts at the last sample of the history. Later steps must embed the forecast itself.",
	Uses: []string{"embed", "row"},
})

// freeRunWith returns a free run that keeps a share of the present voltage, and takes its current from drive.
func freeRunWith(kept float64, drive func(current []float64, n int) float64) freeRunFunc {
	return func(m Map, history, current []float64) []float64 {
		voltage := slices.Clone(history)
		for n := len(history) - 1; n+1 < len(current); n++ {
			state := ddf.PaperEmbed(voltage, n, m.Dimension, m.Delay)
			row := ddf.PaperRow(state, m.Centres, m.Shape, drive(current, n))
			voltage = append(voltage, kept*voltage[n]+floats.Dot(m.Weights, row))
		}
		return voltage
	}
}

type coincidenceFunc = func(truth, forecast []float64, precision, duration float64) float64

// Coincidence is the exercise on the coincidence factor Γ.
var Coincidence = check.New(check.Spec[coincidenceFunc]{
	Call: "coincidence(truth, forecast, precision, duration)",
	Ours: score.Coincidence,
	Trial: func(t *check.Trial, coincidence coincidenceFunc) {
		truth, forecast, precision, length := spikeTrains(t)
		t.Given("truth", truth)
		t.Given("forecast", forecast)
		t.Given("precision", precision)
		t.Given("duration", length)
		t.Got("Γ", coincidence(truth, forecast, precision, length))
		if t.Round == 5 { // The edge cases share the last round, and their names give their inputs.
			t.Got("Γ, with no spikes in either train", coincidence(nil, nil, precision, length))
			t.Got("Γ, with no spikes in the forecast", coincidence(truth, nil, precision, length))
			t.Got("Γ, with no spikes in the truth", coincidence(nil, forecast, precision, length))
		}
	},
	Mistakes: []check.Mistake[coincidenceFunc]{{
		Says: "a spike is matched more than once. Once two spikes are paired, neither may be used again.",
		Func: gammaCounting(pairsWithin),
	}, {
		Says: "a forecast spike is matched more than once. Once it has a partner, it may not be used again.",
		Func: gammaCounting(func(truth, forecast []float64, precision float64) (count float64) {
			for i := range truth {
				count += min(1, pairsWithin(truth[i:i+1], forecast, precision))
			}
			return count
		}),
	}, {
		Says: "the chance p lacks its factor 2. A window reaches Δ to either side of a spike.",
		Func: func(truth, forecast []float64, precision, duration float64) float64 {
			return score.Coincidence(truth, forecast, precision, 2*duration)
		},
	}, {
		Says: "the two trains have changed places. The chance p comes from the forecast's spikes.",
		Func: func(truth, forecast []float64, precision, duration float64) float64 {
			return score.Coincidence(forecast, truth, precision, duration)
		},
	}},
	Hint: "count the pairs on paper first. Keep a position in each list; if the two spikes there are too far apart,\n" +
		"the earlier one can never be paired. Then look at the two special cases.",
})

// spikeTrains draws the input of one round, in ms. The times are multiples of 0.1 ms and the precision
// is not, so no pair lies on the edge of a window.
func spikeTrains(t *check.Trial) (truth, forecast []float64, precision, length float64) {
	const slot = 30 // Each true spike has this many ms to itself.
	precision = 1.55 + float64(t.IntN(10))/10
	after := func(time, low, high float64) float64 { return math.Round(10*(time+t.Number(low, high))) / 10 }
	for k := range 3 + t.Round {
		time := after(float64(k*slot), 10, 20)
		truth = append(truth, time)
		switch {
		case k == 1: // A spike that comes too early, and one that comes too late.
			forecast = append(forecast, after(time, -8, -3), after(time, 3, 8))
		case k == 2 && t.Round == 1: // Two forecast spikes for one.
			forecast = append(forecast, after(time, -1.4, -0.2), after(time, 0.2, 1.4))
		case k == 2 && t.Round == 2: // One forecast spike for two.
			truth, forecast = append(truth, after(time, 1.5, 2)), append(forecast, after(time, 0.6, 1.3))
		case k >= 3 && t.Round == 3: // A missed spike.
		default:
			forecast = append(forecast, after(time, -1.4, 1.4))
		}
	}
	if t.Round == 4 { // The windows are so wide that they cover the whole time.
		precision = 20.05 + float64(t.IntN(10))
	}
	return truth, forecast, precision, float64((3 + t.Round) * slot)
}

// pairsWithin counts all pairs that are close enough, however often a spike is used.
func pairsWithin(truth, forecast []float64, precision float64) (count float64) {
	for _, a := range truth {
		for _, b := range forecast {
			if math.Abs(a-b) <= precision {
				count++
			}
		}
	}
	return count
}

// gammaCounting returns a Γ that has another count of matches.
func gammaCounting(matches func(truth, forecast []float64, precision float64) float64) coincidenceFunc {
	return func(truth, forecast []float64, precision, duration float64) float64 {
		nt, nf := float64(len(truth)), float64(len(forecast))
		chance := 2 * precision * nf / duration
		if nt+nf == 0 || chance >= 1 {
			return score.Coincidence(truth, forecast, precision, duration)
		}
		return (matches(truth, forecast, precision) - chance*nt) / ((nt + nf) / 2 * (1 - chance))
	}
}

type junctionFunc = func(now, alone, conductance [2]float64, currentWeight float64) [2]float64

// Junction is the exercise on two maps that a gap junction joins.
var Junction = check.New(check.Spec[junctionFunc]{
	Call: "junction(now, alone, conductance, currentWeight)",
	Ours: ddf.PaperGapJunction,
	Trial: func(t *check.Trial, junction junctionFunc) {
		now := [2]float64{t.Number(-80, -50), t.Number(-30, 30)}
		if t.Round%2 == 1 {
			slices.Reverse(now[:])
		}
		alone := [2]float64{t.Number(now[0]+2, now[0]+9), t.Number(now[1]-9, now[1]-2)}
		conductance, currentWeight := [2]float64{t.Number(0.3, 0.9), t.Number(1.5, 3)}, t.Number(0.1, 0.4)
		t.Given("now", now)
		t.Given("alone", alone)
		t.Given("conductance", conductance)
		t.Given("currentWeight", currentWeight)
		t.Got("next", junction(now, alone, conductance, currentWeight))
	},
	Mistakes: []check.Mistake[junctionFunc]{{
		Says: "a₁ and a₂ lack the ½ of the trapezoid rule.",
		Func: func(now, alone, g [2]float64, weight float64) [2]float64 {
			return ddf.PaperGapJunction(now, alone, g, 2*weight)
		},
	}, {
		Says: "the junction's current flows the wrong way. It should pull each voltage towards the other.",
		Func: func(now, alone, g [2]float64, weight float64) [2]float64 {
			return ddf.PaperGapJunction(now, alone, g, -weight)
		},
	}, {
		Says: "alone stands in for the new voltages on the right-hand side. Those are unknowns too: solve for them.",
		Func: func(now, alone, g [2]float64, weight float64) [2]float64 {
			gap := (now[1] - now[0] + alone[1] - alone[0]) / 2
			return [2]float64{alone[0] + weight*g[0]*gap, alone[1] - weight*g[1]*gap}
		},
	}},
	Hint: "subtract one equation from the other. That leaves one unknown, the new difference between the voltages.",
})
