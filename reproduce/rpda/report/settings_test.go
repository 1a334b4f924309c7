package report

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	method "neurofit/lib/rpda"
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// pretendFit stands for a search. It returns the model's own values, moved a little in a way that depends on the job.
func pretendFit(_ context.Context, job rpda.Job) (rpda.Result, error) {
	sweep := "HVC 20120406_1_3_19"
	if job.Source != "" {
		sweep = must(job.Load()).Name
	}
	random := rand.New(rand.NewPCG(uint64(crc32.ChecksumIEEE(must(json.Marshal(job)))), 0))
	described := must(compartment.Named(job.Model))
	for _, p := range described.Parameters() {
		p.Value *= 1 + 0.004*random.Float64()
	}
	state := must(compartment.New(described)).Initial()
	window := method.Window{Sweep: sweep, From: job.From, To: job.From + job.Length, State: state}
	noErrors := make([]float64, len(described.Parameters()))
	stages := []method.Stage{{Block: 2, RMSE: 1}, {RMSE: 1}}
	return rpda.Result{
		Model:  &method.Model{Description: described, Errors: noErrors, Windows: []method.Window{window}},
		Report: method.Report{Converged: true, RMSE: 1, Attempts: 1, Stages: stages},
	}, nil
}

func pretendToFit(t *testing.T) {
	t.Setenv(store.Variable, t.TempDir())
	simulatedRun, realRun := rpda.Fits.Run, rpda.RealFits.Run
	rpda.Fits.Run, rpda.RealFits.Run = pretendFit, pretendFit
	t.Cleanup(func() { rpda.Fits.Run, rpda.RealFits.Run = simulatedRun, realRun })
}

// with returns settings in which one field has another value.
func with(settings catalog.Settings, field string, value reflect.Value) catalog.Settings {
	changed := reflect.New(reflect.TypeOf(settings)).Elem()
	changed.Set(reflect.ValueOf(settings))
	changed.FieldByName(field).Set(value.Convert(changed.FieldByName(field).Type()))
	typed, _ := reflect.TypeAssert[catalog.Settings](changed)
	return typed
}

// seen is what a notebook shows of an exhibit.
func seen(made ledger.Exhibit) string {
	switch {
	case made.Figure != nil:
		return string(must(made.Figure.SVG()))
	case len(made.Brief.Rows) > 0:
		return made.Brief.Markdown()
	}
	return made.Table.Markdown()
}

func TestEverySettingChangesWhatIsShown(t *testing.T) {
	others := map[string]reflect.Value{
		"Block": reflect.ValueOf(40), "SodiumShare": reflect.ValueOf(0.7), "Phi": reflect.ValueOf(false),
		"Stimulus": reflect.ValueOf(2), "Length": reflect.ValueOf(220), "Noise": reflect.ValueOf(0.3),
		"RandomStarts": reflect.ValueOf(2), "EvenStarts": reflect.ValueOf(2), "SpikesLater": reflect.ValueOf(1),
		"Windows": reflect.ValueOf(4), "OtherWindows": reflect.ValueOf(3),
	}
	pretendToFit(t)
	for _, item := range Items {
		// No pretended fit fires the real cell's spike, so Table IV stays empty. It loads its fits as Fig. 5 does.
		if item.Tuning == nil || item.File == "table4.csv" {
			continue
		}
		t.Run(item.Stem(), func(t *testing.T) {
			made, err := item.Make(t.Context(), scale.Quick)
			if errors.Is(err, recordings.ErrUnavailable) {
				t.Skip(err)
			}
			usual := seen(must(made, err))
			if seen(must(item.MakeWith(t.Context(), scale.Quick, item.Tuning.Protocol))) != usual {
				t.Error("Make does not follow the protocol's settings")
			}
			for field := range reflect.TypeOf(item.Tuning.Protocol).Fields() {
				changed := with(item.Tuning.Protocol, field.Name, others[field.Name])
				if seen(must(item.MakeWith(t.Context(), scale.Quick, changed))) == usual {
					t.Errorf("%s is ignored", field.Name)
				}
			}
		})
	}
}

func TestAbsurdSettingsAreRefusedWithTheirRange(t *testing.T) {
	for _, item := range Items {
		if item.Tuning == nil {
			continue
		}
		for field := range reflect.TypeOf(item.Tuning.Protocol).Fields() {
			absurd := []float64{-2, 1e6}
			if field.Type.Kind() == reflect.Bool || field.Name == "SpikesLater" {
				continue
			} else if field.Type.Kind() == reflect.Float64 {
				absurd = append(absurd, math.NaN())
			}
			for _, value := range absurd {
				err := with(item.Tuning.Protocol, field.Name, reflect.ValueOf(value)).Check()
				if text := fmt.Sprint(err); !strings.HasPrefix(text, field.Name) || !strings.Contains(text, "from") {
					t.Errorf("%s with %s = %g: error = %v", item.File, field.Name, value, err)
				}
			}
		}
	}
}

func TestTheStretchStaysWithinTheRecording(t *testing.T) {
	const samples = 70_000 // 1400 ms.
	data := recording.Recording{Step: 0.02, Current: make([]float64, samples)}
	data.Voltage = slices.Repeat([]float64{-70}, samples)
	data.Voltage[50_000] = 20 // The only spike, at 1000 ms. Its forecast ends 170 ms and a window's length later.
	for want, settings := range map[string]rpda.RealWindows{
		"<nil>":        rpda.Fig5Settings,
		"from 0 to 0":  {SpikesLater: 1, Windows: 3, Length: 200},
		"would end at": {Windows: 3, Length: 300},
	} {
		if _, _, err := settings.Stretches(data, scale.Quick); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%+v: error = %v, want %q", settings, err, want)
		}
	}
}

func TestAWholeExhibitHasItsTableAndClaims(t *testing.T) {
	pretendToFit(t)
	made := must(Table3(t.Context(), scale.Quick))
	// Two forms of three ions in six variants; eight results, of which five have two other readings.
	if len(made.Table.Rows) != 2*3*6 || len(made.Claims) != 8+5*2 {
		t.Errorf("Table III has %d rows and %d claims", len(made.Table.Rows), len(made.Claims))
	}
}
