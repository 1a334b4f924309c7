package method_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/internal/fit/celltest"
	"neurofit/lib/method"
	"neurofit/lib/model"
	"neurofit/lib/recording"
)

func TestAutoChoosesByTheProtocolAndWritesAnOrdinaryFile(t *testing.T) {
	for name, c := range map[string]struct {
		sweeps   []recording.Recording
		protocol string // How its description starts.
		tried    string // The methods that get a score, by the rules of docs/fitting.md.
	}{
		"steps":     {must(celltest.Steps("wang", -1, 0.5, 1, 1.5, 2)), "steps", "iaf conductance"},
		"one step":  {must(celltest.Steps("wang", 1)), "steps", ""},
		"no spikes": {must(celltest.Steps("wang", -2, -1.5, -1, -0.5)), "steps", "passive ddf"},
		"chaos":     {[]recording.Recording{nakl(800)}, "a varying", "rmm ddf iaf"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			fit := func(name string) *method.Model {
				return must(method.Fit(t.Context(), name, c.sweeps, model.Options{Seed: 2}))
			}
			path := filepath.Join(t.TempDir(), "cell.model")
			if err := fit("auto").Save(path); err != nil {
				t.Fatal(err)
			}
			fitted := must(method.Load(path))
			var tried []string
			for _, entry := range fitted.Choice.Tried {
				if entry.Error != nil {
					tried = append(tried, entry.Method)
				}
			}
			if got := strings.Join(tried, " "); got != c.tried {
				t.Errorf("it tried %q, want %q", got, c.tried)
			}
			if !strings.HasPrefix(fitted.Choice.Protocol, c.protocol) || fitted.Choice.Reason == "" {
				t.Errorf("it tells %v", fitted.Facts)
			}
			if direct := fit(fitted.Method); !slices.Equal(direct.Model, fitted.Model) {
				t.Errorf("its model is not that of %s on all the data", fitted.Method)
			}
		})
	}
}
