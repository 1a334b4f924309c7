package dic

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/dic/training"
	"neurofit/lib/recording/recfile"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
)

func TestCommittedNetworksRecordTheStandardRecipes(t *testing.T) {
	for _, recipe := range Recipes(scale.Standard) {
		n := Network{
			Family:      recipe.Family,
			NoisyOnly:   recipe.Name == "stg-noisy",
			PaperRecipe: strings.HasSuffix(recipe.Name, paperRecipeSuffix),
		}
		m, err := n.Load(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		var recorded training.Settings
		if err := json.Unmarshal(m.Provenance().Settings, &recorded); err != nil {
			t.Fatal(err)
		}
		if !recipe.Transfer {
			recorded.Rank = recipe.Settings.Rank // Only a transfer uses it.
		}
		if !reflect.DeepEqual(recorded, recipe.Settings) || m.Family().Model.Name != recipe.Family {
			t.Errorf("%s was trained with\n%+v\nbut its recipe is\n%+v", recipe.Name, recorded, recipe.Settings)
		}
	}
}

func TestResidualsMatchTheAuthorsStudy(t *testing.T) {
	got, err := runIteration(t.Context(), Draws{Targets: 1000})
	if err != nil {
		t.Fatal(err)
	}
	// The saved output of their thesis code, which drew other targets.
	for k, want := range []float64{0.980, 0.407, 0.243, 0.154, 0.067, 0.011} {
		if !(math.Abs(math.Log(got.Means[k]/want)) < math.Log(1.2)) {
			t.Errorf("%d iterations leave %.3f, want about %.3f", IterationCounts[k], got.Means[k], want)
		}
	}
}

// The expected times were extracted from the same files by a separate Python program.
func TestRealTrainsMatchIndependentExtraction(t *testing.T) {
	folder := filepath.Join(os.Getenv(recordings.Variable), "spikes")
	if _, err := os.Stat(filepath.Join(folder, "stg", "derived_LP_spike_times.txt")); err != nil {
		t.Skipf("needs the recordings and their derived spike lists in $%s", recordings.Variable)
	}
	trains, err := RealTrains(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	names := []string{
		"stg/derived_LP_spike_times.txt",
		"purkinje/derived_sPK_ctl.txt",
		"purkinje/derived_sPK_bicu.txt",
	}
	for i, name := range names {
		lists, err := recfile.LoadSpikes(filepath.Join(folder, name), recfile.SpikeOptions{TimeUnit: "s"})
		if err != nil {
			t.Fatal(err)
		}
		matched, want := 0, lists[0].Times
		for _, time := range trains[i].Times {
			if slices.ContainsFunc(want, func(other float64) bool { return math.Abs(other-time) < 0.2 }) {
				matched++
			}
		}
		if ours := len(trains[i].Times); 100*matched < 99*max(len(want), ours) {
			t.Errorf("%s: %d of our %d spikes are among the %d expected", name, matched, ours, len(want))
		}
	}
}

// The shipped files record that device.
func TestANetworkNamesTheDeviceThatTrainedIt(t *testing.T) {
	if got, err := TrainedOn(t.Context(), scale.Standard, []string{"stg", "da"}); err != nil || got != "xla-cpu" {
		t.Errorf("%q (%v)", got, err)
	}
}
