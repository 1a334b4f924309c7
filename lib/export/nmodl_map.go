package export

import (
	"context"
	_ "embed"
	"slices"
	"strings"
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
	Dimension, Past     int
	Arrays              map[string][]float64
	SpecificCapacitance float64 // µF/cm².
}

// describeMap gives the cell the map's capacitance, so that any current in NEURON moves the voltage as the map's own would.
func (c Cell) describeMap(ctx context.Context) (manifest, []recording.Recording, error) {
	m := manifest{Name: "ddf", IsMap: true, Step: c.ddf.Step, Start: c.restOfMap(ctx, c.ddf), Membrane: []string{"A", "C"}}
	if m.Quantities = map[string]float64{"A": c.ddf.Capacitance(), "C": 1}; c.ddf.Unit != recording.Nanoampere {
		m.Quantities = map[string]float64{"A": 1, "C": c.ddf.Capacitance()}
	}
	reference, err := c.mapSubject(m.Start).reference(ctx, variedCurrent)
	if err != nil {
		return m, nil, err
	}
	f := mapFields{
		Model: c.ddf, Flat: c.ddf.Flat(), Mark: mark, SpecificCapacitance: m.Quantities["C"],
		Dimension: c.ddf.Embedding.Dimension(), Past: slices.Max(append([]int{0}, c.ddf.Embedding.Delays...)) + 1,
	}
	if f.Suffix, err = prefixOf("ddf", c.ddf); err != nil {
		return m, nil, err
	}
	f.Arrays = mapArrays(f)
	var text strings.Builder
	err = template.Must(template.New("").Funcs(template.FuncMap{"number": signed}).Parse(mapTemplate)).Execute(&text, f)
	m.Mechanisms = []mechanism{{Suffix: f.Suffix, Parameters: map[string]string{}, Arrays: f.Arrays, text: text.String()}}
	return m, []recording.Recording{reference}, err
}

func signed(x float64) string { return "(" + exact(x) + ")" }

func mapArrays(f mapFields) map[string][]float64 {
	arrays := map[string][]float64{"weight": f.Field.Weights, "centre": slices.Concat(f.Field.Centres...), "rate": f.Rates}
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
