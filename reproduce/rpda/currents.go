package rpda

import (
	"context"
	"errors"
	"slices"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/rpda"
	"neurofit/lib/spike"
	"neurofit/reproduce/store"
)

// Starred is a spike of the lesson's recording, Clean.
var Starred = Warmed.Spike(84.18)

// Spike returns the stretch over which a spike's charges are summed. The paper
// does not say what it is; without φ a spike lasts three times as long.
func (f Form) Spike(time float64) rpda.Spike {
	if f == AsPrinted {
		return rpda.Spike{Time: time, Threshold: spikeThreshold, Before: 2, After: 8}
	}
	return rpda.Spike{Time: time, Threshold: spikeThreshold, Before: 1, After: 3}
}

// All ω windows share this stretch, in ms, even if they drop an opening spike.
// The HCN current, which flows between spikes, is summed over it.
const sharedFrom, sharedTo = 95, 200

// Starred returns the spike whose currents are compared: of those that all ω
// windows hold, the one after the longest silence. The paper's is at 88 ms.
func (c Cell) Starred() (rpda.Spike, error) {
	c.Source = Clean
	data, err := c.Load()
	if err != nil {
		return rpda.Spike{}, err
	}
	var starred rpda.Spike
	var previous, longestSilence float64 // ms.
	for _, time := range spike.Crossings(data.Voltage, step, spikeThreshold) {
		s := c.Form.Spike(time)
		isShared := time-s.Before > sharedFrom && time+s.After+1 < sharedTo
		if silence := time - previous; isShared && silence > longestSilence {
			starred = s
			longestSilence = silence
		}
		previous = time
	}
	if longestSilence == 0 {
		return starred, errors.New("the ω windows share no spike")
	}
	return starred, nil
}

// Currents is what an ensemble makes of the currents of the starred spike.
type Currents struct {
	Na, K, A rpda.SpikeCurrent // A is empty in a model without that channel.
	HCN      []float64         // Charges, nC/cm².
}

// TrueModel returns the cell that made the lesson's data, as if fitted to window w1.
func TrueModel() (*rpda.Model, error) {
	data, err := Clean.Load()
	if err != nil {
		return nil, err
	}
	return Warmed.trueModel(data)
}

func (f Form) trueModel(data recording.Recording) (*rpda.Model, error) {
	truth, err := f.Describe("rvlm")
	if err != nil {
		return nil, err
	}
	cell, err := compartment.New(truth)
	if err != nil {
		return nil, err
	}
	window := rpda.Window{Sweep: data.Name, To: WindowLength, State: cell.Initial()}
	return &rpda.Model{Description: truth, Windows: []rpda.Window{window}}, nil
}

// TrueCurrents returns the currents of the cell that made the data.
func (c Cell) TrueCurrents(ctx context.Context) (Currents, error) { return truths.One(ctx, c) }

var truths = store.Experiment[Cell, Currents]{Name: "rpda/truths", Run: trueCurrents}

func trueCurrents(ctx context.Context, c Cell) (Currents, error) {
	data, err := c.Load()
	if err != nil {
		return Currents{}, err
	}
	truth, err := c.Form.trueModel(data)
	if err != nil {
		return Currents{}, err
	}
	return c.currents(ctx, rpda.Ensemble{truth})
}

// unprunedCharge returns the charge, in nC/cm², of ErrM4's A current at the
// start of a search, when it is driven by the cell's voltage.
func (c Cell) unprunedCharge(ctx context.Context) (float64, error) {
	data, dataErr := c.Load()
	starred, spikeErr := c.Starred()
	described, err := c.Form.Describe("errm4")
	if err = errors.Join(dataErr, spikeErr, err); err != nil {
		return 0, err
	}
	described, err = described.WithValues(rpda.StartAt(described, 0.5))
	if err != nil {
		return 0, err
	}
	data = data.Window(0, WindowLength)
	unfitted := rpda.Model{Description: described}
	currents, err := unfitted.Currents(ctx, data.Voltage, data.Stimulus())
	if err != nil {
		return 0, err
	}
	during, err := starred.During([]rpda.Reconstruction{{Recording: data, Currents: currents}}, "A")
	if err != nil {
		return 0, err
	}
	return during.Charges[0], nil
}

// UnprunedCharges holds the charge of ErrM4's A current before any search has pruned it, nC/cm².
var UnprunedCharges = store.Experiment[Cell, struct{ Charge float64 }]{
	Name: "rpda/unpruned",
	Run: func(ctx context.Context, c Cell) (found struct{ Charge float64 }, err error) {
		found.Charge, err = c.unprunedCharge(ctx)
		return found, err
	},
}

func reconstruct(ctx context.Context, models rpda.Ensemble, data recording.Recording) ([]rpda.Reconstruction, error) {
	runs := make([]rpda.Reconstruction, len(models))
	for i, m := range models {
		var err error
		if runs[i], err = m.Reconstruct(ctx, data); err != nil {
			return nil, err
		}
	}
	return runs, nil
}

// during is Spike.During, for which it is no error that no model fires the spike.
func during(s rpda.Spike, runs []rpda.Reconstruction, channels ...string) (rpda.SpikeCurrent, error) {
	current, err := s.During(runs, channels...)
	if current.Missed == len(runs) {
		return current, nil
	}
	return current, err
}

func (c Cell) currents(ctx context.Context, models rpda.Ensemble) (found Currents, err error) {
	data, dataErr := c.Load()
	starred, err := c.Starred()
	if err = errors.Join(dataErr, err); err != nil || len(models) == 0 {
		return found, err
	}
	runs, err := reconstruct(ctx, models, data)
	if err != nil {
		return found, err
	}
	var errNa, errK, errA error
	found.Na, errNa = during(starred, runs, "Na")
	found.K, errK = during(starred, runs, "K")
	if slices.ContainsFunc(runs[0].Currents, func(s recording.Series) bool { return s.Name == "A" }) {
		found.A, errA = during(starred, runs, "A")
	}
	for _, run := range runs {
		hcn := run.Recording // As a recording, the current can be cut by time.
		hcn.Current, err = run.Current("H")
		if err != nil {
			return found, err
		}
		found.HCN = append(found.HCN, rpda.Charge(hcn.Window(sharedFrom, sharedTo).Current, step))
	}
	return found, errors.Join(errNa, errK, errA)
}
