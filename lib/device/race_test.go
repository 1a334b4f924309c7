package device

import (
	"errors"
	"math"
	"testing"
)

func TestAGPUIsTakenOnlyIfItWorksAndIsFaster(t *testing.T) {
	card := Device{Kind: CUDA, Plugin: "cuda.so", Card: "H100", Untried: true}
	takes := func(seconds float64) Estimate { return func() (float64, error) { return seconds, nil } }
	fails := func() (float64, error) { return 0, errors.New("no driver\n\tat all") }
	const unused = "cpu (the GPU is not used: "
	for want, got := range map[string]Device{
		"cuda, H100 (it needs about 50 s, and the cores 100 s)":           card.Race(30, takes(100), takes(50)),
		unused + "it needs about 150 s, and the cores 100 s)":             card.Race(30, takes(100), takes(150)),
		unused + "it needs about NaN s, and the cores 100 s)":             card.Race(30, takes(100), takes(math.NaN())),
		unused + "no driver at all)":                                      card.Race(30, takes(100), fails),
		unused + "the cores need about 20 s, and it needs 30 s to start)": card.Race(30, takes(20), nil),
	} {
		if got.String() != want || got.UsesXLA() != (got.Kind == CUDA) {
			t.Errorf("%+v is %q, want %q", got, got, want)
		}
	}
}
