package rpda_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"neurofit/lib/neuron"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/rpda"
	"neurofit/lib/stimulus"
)

// twin simulates NaKL with a share of its potassium conductance, and adds noise in mV.
func twin(t *testing.T, potassium, noise, from, to float64) recording.Recording {
	t.Helper()
	d, _ := compartment.Named("nakl")
	for _, channel := range d.Channels {
		if channel.Name == "K" {
			channel.Conductance.Value *= potassium
		}
	}
	cell, _ := compartment.New(d)
	drive, _ := stimulus.Lorenz{}.Stimulus(to, 0.02)
	run, err := neuron.Simulate(t.Context(), cell, drive, neuron.Options{Substeps: 4})
	if err != nil {
		t.Fatal(err)
	}
	sweep := run.Recording().Window(from, to)
	random := rand.New(rand.NewPCG(uint64(from), 1))
	for i := range sweep.Voltage {
		sweep.Voltage[i] += noise * random.NormFloat64()
	}
	return sweep
}

// The expected charge comes from the recorded voltage alone: the leak's current is 0.3·(V + 54.4).
func TestChargesAreThoseOfTheTwin(t *testing.T) {
	sweep := twin(t, 1, 0, 0, 240)
	found, err := rpda.FitCurrents(t.Context(), sweep, rpda.Sliding{Count: 3}, rpda.Settings{})
	if err != nil || found.Converged() != 3 {
		t.Fatal(found.Windows, err)
	}
	want := 0.0
	for _, time := range found.Spikes {
		for _, v := range sweep.Window(time-rpda.SpikeLead, time+rpda.SpikeTail).Voltage {
			want += math.Abs(0.3*(v+54.4)) * sweep.Step / float64(len(found.Spikes))
		}
	}
	for _, c := range found.Channels {
		if c.Channel == "L" && !(math.Abs(c.Mean/want-1) < 0.02) || !(c.Deviation < 0.01*c.Mean) {
			t.Errorf("%s carries %g ± %g nC/cm²; the leak should carry %g", c.Channel, c.Mean, c.Deviation, want)
		}
	}
}

// The second recording has 70% of the potassium conductance, and another current.
func TestABlockIsFoundInItsChannelAlone(t *testing.T) {
	before := []recording.Recording{twin(t, 1, 0.1, 0, 200)}
	after := []recording.Recording{twin(t, 0.7, 0.1, 200, 400)}
	found, err := rpda.FitChanges(t.Context(), before, after, rpda.Settings{})
	if err != nil || len(found.Channels) != 3 {
		t.Fatal(found, err)
	}
	for _, c := range found.Channels {
		want := map[string]float64{"L": 1, "Na": 1, "K": 0.7}[c.Channel]
		if !(c.Low <= want && want <= c.High && c.High-c.Low < 0.1) || c.Changed != (want != 1) {
			t.Errorf("%+v, want a ratio of %g", c, want)
		}
	}
}
