package protocol_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/internal/fortests/toycell"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
)

// measured has a holding current, the rig's noise, a test pulse at 50 ms, and the step from 300 to 800 ms.
func measured(random *rand.Rand, step float64) recording.Recording {
	r := recording.Recording{Step: 0.25, Unit: recording.Nanoampere, Voltage: make([]float64, 4000)}
	for i := range r.Voltage {
		current := -0.05 + 0.004*random.NormFloat64()
		if time := float64(i) * r.Step; time >= 50 && time < 150 {
			current -= 0.3
		} else if time >= 300 && time < 800 {
			current += step
		}
		r.Current = append(r.Current, current)
	}
	return r
}

func TestStepsAreFoundAndRankedInAnyOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 10 {
		ranks := []int{0, 1, 2, 3, 4, 1, 3}
		random.Shuffle(len(ranks), func(i, j int) { ranks[i], ranks[j] = ranks[j], ranks[i] })
		var sweeps []recording.Recording
		for _, rank := range ranks {
			sweeps = append(sweeps, measured(random, 0.1*float64(rank-1)))
		}
		steps, levels := protocol.MainSteps(sweeps), protocol.Levels(sweeps)
		for k, rank := range ranks {
			s := steps[k]
			isInPlace := math.Abs(s.From-300) <= 2 && math.Abs(s.To-800) <= 2
			if levels[k] != (protocol.Level{Rank: rank, Of: 5}) || !isInPlace || !protocol.AreSteps(sweeps) {
				t.Fatalf("the step of rank %d is %+v, %+v", rank, s, levels[k])
			}
		}
	}
}

func TestNoiseIsNoFamily(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	sweep := recording.Recording{Step: 0.25, Voltage: make([]float64, 8000), Current: make([]float64, 8000)}
	for i := 1; i < len(sweep.Current); i++ {
		sweep.Current[i] = 0.98*sweep.Current[i-1] + random.NormFloat64()
	}
	if protocol.AreSteps([]recording.Recording{sweep}) {
		t.Error("an Ornstein-Uhlenbeck current was taken for steps")
	}
}

func TestHumLeavesStepsAndTheirOnset(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		onset := float64(rapid.IntRange(10, 150).Draw(t, "onset"))
		hertz := rapid.SampledFrom([]float64{50, 60}).Draw(t, "Hz")
		size := rapid.Float64Range(0, 0.005).Draw(t, "nA")
		phase := rapid.Float64Range(0, 6).Draw(t, "phase")
		sweeps, _ := toycell.Usual.Steps(onset, onset+300, -0.03, 0.04, 0.08)
		for _, sweep := range sweeps {
			for n := range sweep.Current {
				sweep.Current[n] += size * math.Sin(2*math.Pi*hertz*float64(n)*sweep.Step/1000+phase)
			}
		}
		history := protocol.History(sweeps...)
		if !protocol.AreSteps(sweeps) || !(history <= onset && history >= min(onset, 100)-3) {
			t.Fatalf("steps: %v, with a history of %g ms", protocol.AreSteps(sweeps), history)
		}
	})
}

func TestOnlyAFlatTopIsAPulse(t *testing.T) {
	for name, shape := range map[string]func(ms float64) float64{
		"square":   func(ms float64) float64 { return (math.Erf(10*ms) - math.Erf(10*(ms-1))) / 2 },
		"bell":     func(ms float64) float64 { return math.Exp(-4 * ms * ms) },
		"charging": func(ms float64) float64 { return max(math.Copysign(math.Exp(-ms/0.5), ms), 0) },
		"slope":    func(ms float64) float64 { return -ms * math.Exp(-4*ms*ms) },
	} {
		current := toycell.Current(8, func(ms float64) float64 { return shape(ms - 3) })
		if _, _, ok := protocol.Pulse(current, toycell.Step); ok != (name == "square") {
			t.Errorf("%s: %v", name, ok)
		}
	}
}
