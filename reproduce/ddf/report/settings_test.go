package report

import (
	"bytes"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/ddf"
	"neurofit/lib/recording"
	"neurofit/reproduce/catalog"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// with returns settings in which one field has another value.
func with(settings catalog.Settings, field int, value reflect.Value) catalog.Settings {
	changed := reflect.New(reflect.TypeOf(settings)).Elem()
	changed.Set(reflect.ValueOf(settings))
	changed.Field(field).Set(value.Convert(changed.Field(field).Type()))
	typed, _ := changed.Interface().(catalog.Settings)
	return typed
}

// drawn returns an item's figure without its title, which could name a setting that nothing else heeds.
func drawn(t *testing.T, file string, settings catalog.Settings) []byte {
	t.Helper()
	exhibit, err := itemOf(t, file).MakeWith(t.Context(), scale.Quick, settings)
	if err != nil {
		t.Fatalf("%+v: %v", settings, err)
	}
	exhibit.Figure.Title = ""
	picture, err := exhibit.Figure.SVG()
	if err != nil {
		t.Fatalf("%+v: %v", settings, err)
	}
	return picture
}

// Each type of settings is tried on its cheapest figure. Each field in turn takes its other value.
func TestEverySettingChangesItsFigure(t *testing.T) {
	t.Setenv(store.Variable, t.TempDir())
	for file, pair := range map[string][2]catalog.Settings{
		"nakl-states.svg":  {StateMap{40, 0.0001, 10}, StateMap{50, 0.00005, 100}},
		"embedding.svg":    {Guides{150, 0}, Guides{160, 1}},
		"nakl-voltage.svg": {Map{30, 3, 25, 0.001, 100}, Map{40, 2, 20, 0.002, 10}},
		"synapse.svg":      {Circuit{0.5, 25, 3, 25}, Circuit{1, 30, 2, 20}},
		"search.svg":       {Training{15, 100, 0}, Training{20, 110, 1}},
		"authors.svg":      {AuthorsMap{40, 0.001, 100, 6}, AuthorsMap{50, 0.002, 10, 3}},
		"runaway.svg":      {Pulse{-20, 5}, Pulse{-100, 20}},
	} {
		t.Run(file, func(t *testing.T) {
			if _, err := recordings.Local("Centers_train25k_5k_D3_tau3.npy"); err != nil && file == "authors.svg" {
				t.Skip(err)
			}
			usual := drawn(t, file, pair[0])
			for field, value := range reflect.ValueOf(pair[1]).Fields() {
				if bytes.Equal(drawn(t, file, with(pair[0], field.Index[0], value)), usual) {
					t.Errorf("%s changes nothing", field.Name)
				}
			}
		})
	}
}

func TestAWildSettingIsRefusedByNameInOneLine(t *testing.T) {
	for _, item := range Items {
		if item.Tuning == nil {
			continue
		}
		for field := range reflect.TypeOf(item.Tuning.Protocol).Fields() {
			wild := []float64{-1e9, 1e9}
			if field.Type.Kind() == reflect.Float64 {
				wild = append(wild, math.NaN())
			}
			for _, value := range wild {
				err := with(item.Tuning.Protocol, field.Index[0], reflect.ValueOf(value)).Check()
				if err == nil || !strings.HasPrefix(err.Error(), field.Name) || strings.Contains(err.Error(), "\n") {
					t.Errorf("%s with a %s of %g: the error is %v", item.File, field.Name, value, err)
				}
			}
		}
	}
}

// A quick run has 100 centres in place of the protocol's 500.
func TestOnlyTheProtocolsOwnCentresAreReduced(t *testing.T) {
	for given, want := range map[int]int{500: 100, 400: 400} {
		m := voltageProtocol
		m.Centres = given
		if got := m.inFirst(experiment.VoltageOnlyJobs(scale.Quick), voltageProtocol)[0].Settings.Centres; got != want {
			t.Errorf("%d centres became %d, want %d", given, got, want)
		}
	}
}

// The voltage crosses 0 mV once at 100 ms, and three times from 600 ms.
func TestTheCloseUpHasTheMostSpikes(t *testing.T) {
	epoch := recording.Recording{Start: 1500, Step: 1, Voltage: slices.Repeat([]float64{-60}, 1000)}
	for _, at := range []int{100, 600, 640, 700} {
		epoch.Voltage[at] = 20
	}
	if from := busiest(epoch, 0) - epoch.Start; from > 599 || from+closeUp < 700 {
		t.Errorf("the close-up begins %g ms into the epoch, and misses a spike from 600 to 700 ms", from)
	}
}

// A map with no field is a capacitor. This one gains 1 mV a step, so from 0 mV it passes 500 mV in step 501.
func TestARunIsDrawnUntilItDiverges(t *testing.T) {
	const unit = recording.MicroamperePerCm2
	basis := ddf.Basis{Radial: ddf.Gaussian, Shape: 1}
	silent := ddf.Field{Basis: basis, Centres: [][]float64{{0}}, Weights: []float64{0}}
	m := &ddf.Model{Step: experiment.Step, Unit: unit, Field: silent, CurrentWeight: 1}
	drive := recording.Stimulus{Step: experiment.Step, Unit: unit, Current: slices.Repeat([]float64{1}, 1000)}
	voltage, err := untilDiverged(t.Context(), m, []float64{0}, drive)
	if err != nil || len(voltage) < 500 || len(voltage) > 501 {
		t.Errorf("the run has %d samples (%v), want those up to 500 mV", len(voltage), err)
	}
}
