package export

import (
	"context"
	_ "embed"
	"slices"
	"text/template"

	"neurofit/lib/ddf"
	"neurofit/lib/recording"
)

//go:embed map.mod.tmpl
var mapTemplate string

// mapFields fills mapTemplate.
type mapFields struct {
	*ddf.Model
	ddf.Flat
	Mark, Suffix        string
	Dimension           int // Of the embedding.
	Past                int // How many voltages the delays reach over, with the present one.
	Arrays              map[string][]float64
	SpecificCapacitance float64 // µF/cm².
}

// describeMap returns the part of the manifest that is a DDF map's own, and its reference trace. The cell gets
// the map's capacitance, so that any current in NEURON moves the voltage as the map's own current would.
func (c Cell) describeMap(ctx context.Context) (manifest, []recording.Recording, error) {
	area, capacitance := 1.0, c.ddf.Capacitance()
	if c.ddf.Unit == recording.Nanoampere { // Its capacitance is then in nF: an area, at 1 µF/cm².
		area, capacitance = c.ddf.Capacitance(), 1
	}
	start := c.restOfMap(ctx)
	reference, err := c.mapSubject(start).reference(ctx, variedCurrent)
	if err != nil {
		return manifest{}, nil, err
	}
	only, err := mapMechanism(c.ddf, capacitance)
	return manifest{
		Name:       "ddf",
		IsMap:      true,
		Step:       c.ddf.Step,
		Start:      start,
		Quantities: map[string]float64{"A": area, "C": capacitance},
		Membrane:   []string{"A", "C"},
		Mechanisms: []mechanism{only},
	}, []recording.Recording{reference}, err
}

// mapMechanism writes a map for a membrane with the given capacitance, in µF/cm².
func mapMechanism(m *ddf.Model, capacitance float64) (mechanism, error) {
	suffix, err := prefixOf("ddf", m)
	if err != nil {
		return mechanism{}, err
	}
	longestDelay := 0
	for _, delay := range m.Embedding.Delays {
		longestDelay = max(longestDelay, delay)
	}
	f := mapFields{
		Model:               m,
		Flat:                m.Flat(),
		Mark:                mark,
		Suffix:              suffix,
		Dimension:           m.Embedding.Dimension(),
		Past:                longestDelay + 1,
		SpecificCapacitance: capacitance,
	}
	f.Arrays = mapArrays(f)
	text, err := fill("map.mod", mapTemplate, template.FuncMap{"number": bracketed}, f)
	return mechanism{Suffix: suffix, Parameters: map[string]string{}, Arrays: f.Arrays, text: string(text)}, err
}

// bracketed writes a number so that it may follow an operator, whatever its sign.
func bracketed(x float64) string { return "(" + exact(x) + ")" }

// mapArrays returns the numbers that Python copies into the mechanism. It leaves out the empty arrays.
func mapArrays(f mapFields) map[string][]float64 {
	arrays := map[string][]float64{
		"weight": f.Field.Weights,
		"centre": slices.Concat(f.Field.Centres...),
		"rate":   f.Rates,
	}
	for _, delay := range f.Embedding.Delays {
		arrays["delay"] = append(arrays["delay"], float64(delay))
	}
	for _, exponent := range slices.Concat(f.Exponents...) {
		arrays["exponent"] = append(arrays["exponent"], float64(exponent))
	}
	if f.Guard != nil {
		arrays["low"], arrays["high"] = f.Guard.Low, f.Guard.High
	}
	for name, values := range arrays {
		if len(values) == 0 {
			delete(arrays, name)
		}
	}
	return arrays
}
