package rpda

import (
	"context"
	"errors"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/rpda"
	"neurofit/reproduce/store"
)

// Reference holds the currents of models that no fit enters, against which the fitted ones are judged.
type Reference struct {
	True     Currents // Of the cell that made the data.
	Weakened Currents // Of that cell with ErrM2's gNa, and nothing to make up for it.
	Unpruned Currents // Of ErrM4 at the start of a search, driven by the cell's voltage.
}

// References gives the Reference of a clean recording.
var References = store.Experiment[Cell, Reference]{Name: "rpda/references", Run: runReference}

// weakenedSodium is ErrM2's gNa in the paper's Table II, mS/cm².
const weakenedSodium = 19.21

func runReference(ctx context.Context, c Cell) (r Reference, err error) {
	data, err := c.Load()
	if err != nil {
		return r, err
	}
	truth, err := c.Form.trueModel(data)
	if err != nil {
		return r, err
	}
	weakened := *truth
	weakened.Description, err = truth.Description.WithQuantities([]string{"gNa"}, []float64{weakenedSodium})
	if err != nil {
		return r, err
	}
	var trueErr, weakenedErr, unprunedErr error
	r.True, trueErr = c.currents(ctx, rpda.Ensemble{truth})
	r.Weakened, weakenedErr = c.currents(ctx, rpda.Ensemble{&weakened})
	r.Unpruned, unprunedErr = c.unprunedCurrents(ctx, data.Window(0, WindowLength))
	return r, errors.Join(trueErr, weakenedErr, unprunedErr)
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

func (c Cell) unprunedCurrents(ctx context.Context, data recording.Recording) (Currents, error) {
	described, err := c.Form.Searched("errm4")
	if err != nil {
		return Currents{}, err
	}
	described, err = described.WithValues(rpda.StartAt(described, 0.5))
	if err != nil {
		return Currents{}, err
	}
	unfitted := rpda.Model{Description: described}
	currents, err := unfitted.Currents(ctx, data.Voltage, data.Stimulus())
	if err != nil {
		return Currents{}, err
	}
	return c.measure([]rpda.Reconstruction{{Recording: data, Currents: currents}})
}
