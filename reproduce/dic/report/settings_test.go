package report

import (
	"errors"
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/dic/family"
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

func at(slow, ultraSlow float64) family.Target {
	return family.Target{Slow: slow, UltraSlow: ultraSlow}
}

// settingPairs has, for an item of each type of settings, small settings and others that differ in every field.
var settingPairs = map[string][2]catalog.Settings{
	"fig01.svg":  {ExampleSettings{at(-8, 10), 5, 3, PaperRecipe}, ExampleSettings{at(5, 5), 0, 4, OurRecipe}},
	"fig02.svg":  {MapSettings{2, 1, 5, []family.Target{at(-8, 10)}}, MapSettings{3, 2, 0, []family.Target{at(5, 5)}}},
	"table1.csv": {ReadingSettings{60, dic.Clean}, ReadingSettings{64, dic.Noisy}},
	"fig03.svg": {
		PopulationSettings{at(5, 5), at(-8, 10), 5, 3, PaperRecipe},
		PopulationSettings{at(-5, 5), at(8, 10), 20, 4, OurRecipe},
	},
	"fig04.svg": {
		ReplicaSettings{[]family.Target{at(5, 5)}, 5, 8, PaperRecipe},
		ReplicaSettings{[]family.Target{at(-8, 10)}, 1, 9, OurRecipe},
	},
	"replicas.csv": {
		TransferSettings{at(1, 5), at(-3, 5), 5, 8, PaperRecipe},
		TransferSettings{at(3, 7), at(-3, 7), 2, 9, OurRecipe},
	},
	"round-trips.csv": {TripSettings{2, 1}, TripSettings{3, 2}},
	"fig06.svg":       {TestSetSettings{60, 5}, TestSetSettings{64, 0}},
	"iteration.svg":   {IterationSettings{5, 1, 4}, IterationSettings{1, 2, 5}},
	"thresholds.svg":  {FreeSettings{20, 1}, FreeSettings{21, 2}},
	"real.svg":        {RealSettings{3, OurRecipe}, RealSettings{4, PaperRecipe}},
}

func item(t *testing.T, file string) catalog.Item {
	t.Helper()
	named, err := Items.Named(file)
	if err != nil {
		t.Fatal(err)
	}
	return named[0]
}

// content returns what an item shows under some settings. The title is left out, since it may only quote them.
func content(t *testing.T, file string, settings catalog.Settings) string {
	t.Helper()
	made, err := item(t, file).MakeWith(t.Context(), scale.Quick, settings)
	if errors.Is(err, recordings.ErrUnavailable) {
		t.Skip(err)
	}
	if err != nil {
		t.Fatal(err)
	}
	if item(t, file).IsTable() {
		return made.Table.Markdown()
	}
	made.Figure.Title = ""
	image, err := made.Figure.SVG()
	if err != nil {
		t.Fatal(err)
	}
	return string(image)
}

// withField returns the settings with one field replaced.
func withField(settings catalog.Settings, index int, value reflect.Value) catalog.Settings {
	changed := reflect.New(reflect.TypeOf(settings)).Elem()
	changed.Set(reflect.ValueOf(settings))
	changed.Field(index).Set(value)
	typed, _ := reflect.TypeAssert[catalog.Settings](changed)
	return typed
}

func TestEverySettingChangesItsItem(t *testing.T) {
	t.Setenv(store.Variable, t.TempDir())
	if os.Getenv(recordings.Variable) == "" { // Download nothing.
		t.Setenv(recordings.Variable, t.TempDir())
	}
	for file, pair := range settingPairs {
		t.Run(file, func(t *testing.T) {
			before := content(t, file, pair[0])
			for field, value := range reflect.ValueOf(pair[1]).Fields() {
				if content(t, file, withField(pair[0], field.Index[0], value)) == before {
					t.Errorf("%s = %v changes nothing", field.Name, value)
				}
			}
		})
	}
}

func TestEveryTypeOfSettingsIsTried(t *testing.T) {
	tried := map[reflect.Type]bool{}
	for _, pair := range settingPairs {
		tried[reflect.TypeOf(pair[0])] = true
	}
	for _, it := range Items {
		if it.Tuning != nil && !tried[reflect.TypeOf(it.Tuning.Protocol)] {
			t.Errorf("settingPairs lacks the settings of %s", it.File)
		}
	}
}

func TestEverySettingRefusesAbsurdValues(t *testing.T) {
	absurd := []reflect.Value{
		reflect.ValueOf(-1), reflect.ValueOf(1_000_000), reflect.ValueOf(-1.0), reflect.ValueOf(math.NaN()),
		reflect.ValueOf(at(99, 5)), reflect.ValueOf(at(5, -1)),
		reflect.ValueOf([]family.Target{}), reflect.ValueOf([]family.Target{at(5, 5), at(5, 99)}),
		reflect.ValueOf(Recipe("mine")), reflect.ValueOf(dic.View("")),
	}
	for file, pair := range settingPairs {
		for field := range reflect.TypeOf(pair[0]).Fields() {
			for _, value := range absurd {
				if value.Type() != field.Type {
					continue
				}
				said := fmt.Sprint(withField(pair[0], field.Index[0], value).Check())
				if !strings.Contains(said, field.Name) || !strings.Contains(said, "; choose ") {
					t.Errorf("%s with %s = %v gave %s", file, field.Name, value, said)
				}
			}
		}
	}
}

// So a reader who changes one setting changes nothing else.
func TestTheProtocolsSettingsGiveItsFirstRepeat(t *testing.T) {
	for _, s := range []scale.Scale{scale.Quick, scale.Standard, scale.Paper} {
		stg, da := dic.Judged(s, "stg"), dic.Judged(s, "da")
		if got, want := replicaProtocol.oneRepeat(s, "stg")[0], stg.Replicas(s)[0]; !slices.Equal(got, want) {
			t.Errorf("Fig. 4 runs %+v, want %+v", got, want)
		}
		for _, job := range transferProtocol.replicas(s)[0] {
			if !slices.Contains(da.Replicas(s)[0], job) {
				t.Errorf("Fig. 5 runs %+v, which is not in its protocol", job)
			}
		}
		for i, jobs := range populationProtocol.showcases(stg) {
			if want := stg.Showcases(s)[i][0]; jobs[0] != want {
				t.Errorf("Fig. 3 runs %+v, want %+v", jobs[0], want)
			}
		}
		if got, want := testSetProtocol.test(s, da, dic.Noisy), da.On(s, dic.Noisy); got != want {
			t.Errorf("the calibration runs %+v, want %+v", got, want)
		}
	}
}

func TestASilentTargetIsNamed(t *testing.T) {
	t.Setenv(store.Variable, t.TempDir())
	settings := TransferSettings{at(1, 5), at(-10, 0), 5, 8, PaperRecipe} // Over half of DA's box is silent.
	_, err := item(t, "fig05.svg").MakeWith(t.Context(), scale.Quick, settings)
	if err == nil || !strings.Contains(err.Error(), "(-10, 0) hardly fire") {
		t.Errorf("got %v", err)
	}
}
