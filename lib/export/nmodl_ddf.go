package export

import (
	"slices"

	"neurofit/lib/ddf"
)

// ddfFields fills ddf.mod.tmpl.
type ddfFields struct {
	mapFields
	*ddf.Model
	ddf.Flat
	Dimension int // Of the embedding.
	Past      int // How many voltages the delays reach over, with the present one.
}

func steppedDDF(m *ddf.Model) (*stepped, error) {
	if !(m.CurrentWeight > 0) {
		return nil, errNoCapacitance
	}
	s := &stepped{
		kind:        "ddf",
		unit:        m.Unit,
		tick:        m.Step,
		dt:          m.Step,
		sampling:    m.Step,
		capacitance: m.Capacitance(),
		usualRest:   usualRest,
		forecast:    m.Forecast,
		mechanism:   func(capacitance float64) (mechanism, error) { return ddfMechanism(m, capacitance) },
	}
	// The centres lie where the cell has been, so their lower quartile is a guess at its rest.
	var voltages []float64
	for _, centre := range m.Field.Centres {
		voltages = append(voltages, centre[0])
	}
	if voltages != nil {
		slices.Sort(voltages)
		s.usualRest = voltages[len(voltages)/4]
	}
	return s, nil
}

func ddfMechanism(m *ddf.Model, capacitance float64) (mechanism, error) {
	f := ddfFields{Model: m, Flat: m.Flat(), Dimension: m.Embedding.Dimension(), Past: 1}
	arrays := map[string][]float64{
		"weight": m.Field.Weights,
		"centre": slices.Concat(m.Field.Centres...),
		"rate":   f.Rates,
	}
	for _, delay := range m.Embedding.Delays {
		arrays["delay"] = append(arrays["delay"], float64(delay))
		f.Past = max(f.Past, delay+1)
	}
	for _, exponent := range slices.Concat(f.Exponents...) {
		arrays["exponent"] = append(arrays["exponent"], float64(exponent))
	}
	if m.Guard != nil {
		arrays["low"], arrays["high"] = m.Guard.Low, m.Guard.High
	}
	var err error
	if f.mapFields, err = newMapFields("ddf", m, m.Step, capacitance, arrays); err != nil {
		return mechanism{}, err
	}
	return writeMap("ddf", f.mapFields, f)
}
