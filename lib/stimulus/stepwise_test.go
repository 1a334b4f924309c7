package stimulus_test

import (
	"fmt"
	"log"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/stimulus"
)

func ExampleStepwise() {
	drive, err := stimulus.Stepwise{Levels: []float64{20, 60, 40}, Hold: 1}.Stimulus(0.5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(drive.Current)
	// Output: [20 20 60 60 40 40 40]
}

// The expected values come from NumPy 1.24 and the stimulus code of
// Fisco-Compte et al. (github.com/pau-3i8/Wavenet_research).
func TestTwisterStimuliMatchNumPy(t *testing.T) {
	noisy := stimulus.Oscillatory{Mean: 40, Amplitude: 10, Period: 5000.0 / 30, Tau: 10, Noise: 9.5, Seed: 80085}
	drive, err := noisy.Stimulus(5000, 0.05)
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct{ got, want []float64 }{
		"uniform": {
			got:  stimulus.UniformLevels(3, 0, 1, 1),
			want: []float64{0.417022004702574, 0.7203244934421581, 0.00011437481734488664},
		},
		"normal": {
			got: stimulus.NormalDraws(5, 80085),
			want: []float64{
				-0.21659069390696525, -0.06650260245630252, -0.4372457026269987,
				-0.5721041228517545, 0.5907132830270798,
			},
		},
		"shuffled": {
			got:  stimulus.ShuffledLevels(10000, -10, 100, 5061996, 5152017)[:4],
			want: []float64{12.288228822882289, 49.75797579757976, 52.1012101210121, 46.798679867986806},
		},
		"oscillatory": {
			got:  []float64{drive.Current[1], drive.Current[1000], drive.Current[99999]},
			want: []float64{39.947119420394195, 36.46494430412295, 53.695083216615984},
		},
	} {
		if !(floats.Distance(c.got, c.want, 1) < 1e-11) { // The sum, since the greatest would pass over a NaN.
			t.Errorf("%s = %v, want %v", name, c.got, c.want)
		}
	}
}

func TestShuffledLevelsKeepEveryLevel(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 70).Draw(t, "n")
		levels := stimulus.ShuffledLevels(n, -1, 2, rapid.Uint32().Draw(t, "seed"))
		slices.Sort(levels)
		if want := stimulus.ShuffledLevels(n, -1, 2); len(levels) != n || !slices.Equal(levels, want) {
			t.Fatalf("sorted levels = %v, want %v", levels, want)
		}
	})
}

func TestStepwiseAndOscillatoryRefuseImpossibleSettings(t *testing.T) {
	for _, s := range []stimulus.Stepwise{
		{Hold: 1}, {Levels: []float64{1}}, {Levels: []float64{1}, Hold: 1e12}, {Levels: []float64{math.NaN()}, Hold: 1},
	} {
		if _, err := s.Stimulus(0.1); err == nil {
			t.Errorf("%+v was accepted", s)
		}
	}
	for _, o := range []stimulus.Oscillatory{{Tau: 1}, {Period: 1}, {Period: 1, Tau: 1, Noise: math.Inf(1)}} {
		if _, err := o.Stimulus(10, 0.1); err == nil {
			t.Errorf("%+v was accepted", o)
		}
	}
}
