package rpda

import (
	"context"
	"errors"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/rpda"
	"neurofit/lib/spike"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// FirstSpike returns the true Na and K charges, in nC/cm², of a spike near the
// paper's 88 ms that is the first of its recording. The cell is held down until
// then, since Table III's HCN charge needs a long hyperpolarisation. Both levels
// of current are drawn from the ranges of our steps.
func (f Form) FirstSpike(ctx context.Context, repeat int) (sodium, potassium float64, err error) {
	charges, err := firstSpikes.One(ctx, firstSpikeJob{Form: f, Repeat: repeat})
	return charges.Sodium, charges.Potassium, err
}

type firstSpikeJob struct {
	Form   Form
	Repeat int
}

type spikeCharges struct{ Sodium, Potassium float64 }

var firstSpikes = store.Experiment[firstSpikeJob, spikeCharges]{Name: "rpda/first-spikes", Run: runFirstSpike}

// drive holds the cell down, and then pushes it to fire.
func (job firstSpikeJob) drive() recording.Stimulus {
	const release = 85 // ms.
	random := seed.Random("rpda/first spike", job.Repeat)
	hold := -3 - 3*random.Float64() // nA.
	push := 2 + 4*random.Float64()
	before := slices.Repeat([]float64{hold}, release/step)
	after := slices.Repeat([]float64{push}, (WindowLength-release)/step+1)
	return recording.Stimulus{Step: step, Unit: recording.Nanoampere, Current: slices.Concat(before, after)}
}

func runFirstSpike(ctx context.Context, job firstSpikeJob) (spikeCharges, error) {
	data, err := job.Form.record(ctx, job.drive())
	if err != nil {
		return spikeCharges{}, err
	}
	truth, err := job.Form.trueModel(data)
	if err != nil {
		return spikeCharges{}, err
	}
	runs, err := reconstruct(ctx, rpda.Ensemble{truth}, data)
	spikes := spike.Crossings(data.Voltage, step, spikeThreshold)
	if err != nil || len(spikes) == 0 {
		return spikeCharges{}, err
	}
	first := job.Form.Spike(spikes[0])
	na, errNa := first.During(runs, "Na")
	k, errK := first.During(runs, "K")
	if err := errors.Join(errNa, errK); err != nil {
		return spikeCharges{}, err
	}
	return spikeCharges{Sodium: na.Charges[0], Potassium: k.Charges[0]}, nil
}
