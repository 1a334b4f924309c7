package export

import (
	"context"
	"embed"
	"maps"
	"strings"
	"text/template"

	"neurofit/lib/recording"
)

// stepped is a model that advances in steps of its own, and is no differential equation: a map.
type stepped struct {
	kind        string // "ddf", "rmm" or "iaf".
	unit        recording.CurrentUnit
	tick        float64 // Its step, ms.
	dt          float64 // NEURON's, which divides that.
	sampling    float64 // Of its reference, ms.
	capacitance float64 // Current per mV/ms.
	usualRest   float64 // A guess, mV.

	forecast func(ctx context.Context, history []float64, drive recording.Stimulus) ([]float64, error)

	// mechanism writes the map for a membrane with the given capacitance, in µF/cm².
	mechanism func(capacitance float64) (mechanism, error)
	// complete adds what is the kind's own to a manifest. It may be nil.
	complete func(ctx context.Context, m *manifest, reference recording.Recording) error
}

// usualRest is where the search for a rest begins if nothing better is known, in mV.
const usualRest = -65

// describeMap returns the part of the manifest that is a map's own, and its reference trace. The cell gets
// the map's capacitance, so that any current in NEURON moves the voltage as the map's own current would.
func (c Cell) describeMap(ctx context.Context) (manifest, []recording.Recording, error) {
	s := c.stepped
	area, capacitance := 1.0, s.capacitance
	if s.unit == recording.Nanoampere { // Its capacitance is then in nF: an area, at 1 µF/cm².
		area, capacitance = s.capacitance, 1
	}
	start := c.restOfMap(ctx)
	reference, err := c.mapSubject(start).reference(ctx, variedCurrent)
	if err != nil {
		return manifest{}, nil, err
	}
	only, err := s.mechanism(capacitance)
	m := manifest{
		Name:       s.kind,
		Kind:       s.kind,
		Tick:       s.tick,
		Step:       s.dt,
		Start:      start,
		Quantities: map[string]float64{"A": area, "C": capacitance},
		Membrane:   []string{"A", "C"},
		Mechanisms: []mechanism{only},
	}
	if err == nil && s.complete != nil {
		err = s.complete(ctx, &m, reference)
	}
	return m, []recording.Recording{reference}, err
}

//go:embed *.mod.tmpl
var mapTemplates embed.FS

// mapFields is what the template of every map uses.
type mapFields struct {
	Mark, Suffix        string
	Tick                float64              // ms.
	SpecificCapacitance float64              // µF/cm².
	Arrays              map[string][]float64 // The numbers that Python copies into the mechanism.
}

// newMapFields names a mechanism after its model. It leaves out the empty arrays, which NMODL cannot declare.
func newMapFields[M any](
	kind string, model M, tick, capacitance float64, arrays map[string][]float64,
) (mapFields, error) {
	suffix, err := prefixOf(kind, model)
	maps.DeleteFunc(arrays, func(_ string, values []float64) bool { return len(values) == 0 })
	return mapFields{Mark: mark, Suffix: suffix, Tick: tick, SpecificCapacitance: capacitance, Arrays: arrays}, err
}

// writeMap fills a kind's template with its fields, which hold the shared ones.
func writeMap[F any](kind string, shared mapFields, fields F) (mechanism, error) {
	bracketed := func(x float64) string { return "(" + exact(x) + ")" } // It may follow any operator.
	all := template.Must(template.New("").Funcs(template.FuncMap{"number": bracketed}).ParseFS(mapTemplates, "*"))
	var text strings.Builder
	err := all.ExecuteTemplate(&text, kind+".mod.tmpl", fields)
	m := mechanism{Suffix: shared.Suffix, Parameters: map[string]string{}, Arrays: shared.Arrays, text: text.String()}
	return m, err
}
