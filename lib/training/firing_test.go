package training

import (
	"context"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
)

// spiking is 1 s at rest, with a spike every 100 ms.
func spiking(peak float64) recording.Recording {
	r := recording.Recording{Step: 0.1, Unit: recording.Nanoampere}
	r.Current = make([]float64, 10_000)
	r.Voltage = slices.Repeat([]float64{-65}, 10_000)
	for i := 1500; i < r.Len(); i += 1000 {
		copy(r.Voltage[i:], slices.Repeat([]float64{peak}, 10))
	}
	return r
}

func TestCheckFiring(t *testing.T) {
	firing, silent := spiking(30), spiking(-65)
	for name, c := range map[string]struct {
		data, forecast []recording.Recording
		err            error
		want           string
	}{
		"both fire":         {recording.Circuit{firing}, recording.Circuit{firing}, nil, ""},
		"neither fires":     {recording.Circuit{silent}, recording.Circuit{silent}, nil, ""},
		"a diverging model": {recording.Circuit{firing}, nil, &neuron.DivergedError{}, "diverges"},
		"a silent model": {
			recording.Circuit{firing}, recording.Circuit{silent}, nil, "it gives 0 spikes where the cell gave 9",
		},
		"one silent cell": {
			recording.Circuit{firing, firing}, recording.Circuit{firing, silent}, nil,
			"cell 2 of the model does not fire",
		},
	} {
		run := func(context.Context, [][]float64, []recording.Stimulus, bool) (p model.Prediction, _ error) {
			for _, cell := range c.forecast {
				p.Voltages = append(p.Voltages, cell.Voltage)
			}
			return p, c.err
		}
		firing, err := CheckFiring(t.Context(), run, []recording.Circuit{c.data})
		got := strings.Join(firing.Warnings(), "\n")
		if err != nil || !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s: got %q (%v), want %q", name, got, err, c.want)
		}
	}
}
