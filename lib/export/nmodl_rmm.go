package export

import (
	"errors"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/rmm"
)

// rmmFields fills rmm.mod.tmpl.
type rmmFields struct {
	mapFields
	rmm.Flat
	Widest int // Of the layers.
}

func steppedRMM(m *rmm.Model, unit recording.CurrentUnit) (*stepped, error) {
	flat, isOneCell := m.Flat()
	if !isOneCell {
		return nil, errors.New("it is a circuit, whose synapses are networks too; fit each cell alone")
	}
	write := func(capacitance float64) (mechanism, error) {
		shared, err := newMapFields("rmm", m, flat.Step, capacitance, map[string][]float64{
			"pole": flat.Pole, "into": flat.In, "out": flat.Out, "through": flat.Through,
			"mid": flat.Mid, "half": flat.Half, "weight": flat.Weights,
		})
		if err != nil {
			return mechanism{}, err
		}
		return writeMap("rmm", shared, rmmFields{mapFields: shared, Flat: flat, Widest: slices.Max(flat.Sizes)})
	}
	return &stepped{
		kind:        "rmm",
		unit:        unit,
		tick:        flat.Step,
		dt:          flat.Step,
		sampling:    flat.Step,
		capacitance: flat.Capacitance,
		usualRest:   usualRest,
		forecast:    flat.Precise.Forecast,
		mechanism:   write,
	}, nil
}
