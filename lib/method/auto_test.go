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
		sweeps          []recording.Recording
		protocol, tried string
	}{
		"steps":     {must(celltest.Steps("wang", -1, 0.5, 1, 1.5, 2)), "steps", "iaf conductance"},
		"one step":  {must(celltest.Steps("wang", 1)), "steps", ""},
		"no spikes": {must(celltest.Steps("wang", -2, -1.5, -1, -0.5)), "steps", "passive ddf"},
		"chaos":     {[]recording.Recording{nakl(800)}, "a varying", "rmm ddf iaf"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := filepath.Join(t.TempDir(), "cell.model")
			if err := must(method.Fit(t.Context(), "auto", c.sweeps, model.Options{Seed: 2})).Save(path); err != nil {
				t.Fatal(err)
			}
			fitted := must(method.Load(path))
			var tried []string
			for _, entry := range fitted.Choice.Tried {
				if entry.Error != nil {
					tried = append(tried, entry.Method)
				}
			}
			if !strings.HasPrefix(fitted.Choice.Protocol, c.protocol) || strings.Join(tried, " ") != c.tried || fitted.Choice.Reason == "" {
				t.Errorf("it tells %v", fitted.Facts)
			}
			if direct := must(method.Fit(t.Context(), fitted.Method, c.sweeps, model.Options{Seed: 2})); !slices.Equal(direct.Model, fitted.Model) {
				t.Errorf("its model is not that of %s on all the data", fitted.Method)
			}
		})
	}
}
