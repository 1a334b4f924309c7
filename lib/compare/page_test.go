package compare_test

import (
	"bytes"
	"context"
	"encoding/base64"
	"html"
	"regexp"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/compare"
	"neurofit/lib/model"
	"neurofit/lib/recording"
)

// ionic is fixed, for a model that has one current.
func ionic(name string, fitted model.Forecaster) compare.Method {
	predict := func(ctx context.Context, h [][]float64, d []recording.Stimulus, _ bool) (model.Prediction, error) {
		result, err := model.PredictWith(fitted)(ctx, h, d, false)
		result.Currents = []recording.Series{{Name: "leak", Unit: "nA", Values: d[0].Current}}
		return result, err
	}
	m := fixed(name, fitted)
	m.Open = func(model.File) (model.Opened, error) { return model.Opened{Predict: predict, HasCurrents: true}, nil }
	return m
}

// The cell's lag is 2 ms, so a model with that lag is right, and one with 20 ms misses every spike.
var right, late, unstable = echo{lag: 2}, echo{lag: 20}, echo{lag: 2, limit: 2}

func compared(t *testing.T, methods ...compare.Method) compare.Result {
	return run(t, compare.Settings{Methods: methods, Seeds: 1, Seed: 5}, pulses("test", 110, 2))
}

func TestTheCurrentsAreThoseOfTheBestModel(t *testing.T) {
	for _, failed := range []echo{late, unstable} {
		f := compared(t, ionic("rpda", failed), ionic("conductance", right)).CurrentFigure()
		if !strings.Contains(f.Title, "conductance") {
			t.Errorf("beside rpda's %+v, the figure is of %q", failed, f.Title)
		}
	}
	if f := compared(t, ionic("rpda", unstable), fixed("iaf", right)).CurrentFigure(); f != nil {
		t.Errorf("a model that ran away is drawn: %q", f.Title)
	}
}

func TestAMethodHasTheColourOfItsKeyInEveryFigure(t *testing.T) {
	sweeps := func(levels ...float64) (all []recording.Recording) {
		for _, level := range levels {
			sweep := recording.Recording{Step: 0.5, Unit: recording.Nanoampere, Current: make([]float64, 1600)}
			copy(sweep.Current[400:], slices.Repeat([]float64{level}, 1000))
			sweep.Voltage, _ = clock{1}.Forecast(t.Context(), nil, sweep.Stimulus())
			all = append(all, sweep)
		}
		return all
	}
	p, err := compare.NewProblem(sweeps(2, 4), sweeps(3), 100)
	if err != nil {
		t.Fatal(err)
	}
	methods := []compare.Method{fixed("mine", clock{2}), ionic("rpda", clock{1})}
	r, err := compare.Run(t.Context(), p, compare.Settings{Methods: methods, Seeds: 1})
	var written strings.Builder
	if err != nil || r.WriteHTML(&written) != nil {
		t.Fatal("there is no page: ", err)
	}
	page := html.UnescapeString(written.String())
	keys := regexp.MustCompile(`background: (#\w{6})"></span>(\w+)`).FindAllStringSubmatch(page, -1)
	figures := regexp.MustCompile(`base64,([^"]+)`).FindAllStringSubmatch(page, -1)
	if len(keys) != 2 || keys[0][1] == keys[1][1] || len(figures) != 4 {
		t.Fatalf("the page has the keys %q and %d figures", keys, len(figures))
	}
	for k, encoded := range figures {
		svg, _ := base64.StdEncoding.DecodeString(encoded[1])
		for _, key := range keys {
			isDrawn := k < 3 || key[2] == "rpda" // The last figure has the currents.
			if bytes.Contains(bytes.ToLower(svg), []byte(key[1])) != isDrawn {
				t.Errorf("figure %d and the colour of %s: want it used: %t", k, key[2], isDrawn)
			}
		}
	}
}

func TestTheAdviceFollowsTheVerdict(t *testing.T) {
	const (
		fitWavenet = "neurofit fit wavenet 'my cell.abf' --sweep=1,2 --seed 5 -o 'my cell-wavenet.model'"
		export     = "neurofit export 'my cell-ddf.model' --to neuron -o 'my cell-ddf'"
	)
	for _, c := range []struct {
		wavenet, ddf    echo
		wanted, refused string
	}{
		{right, right, fitWavenet, "export 'my cell-wavenet"},
		{right, right, export, "too poor"},
		{late, right, export, "fit wavenet"},
		{right, late, "too poor to trust", export},
		{late, late, "No model is good enough", "neurofit fit"},
	} {
		r := compared(t, fixed("wavenet", c.wavenet), fixed("ddf", c.ddf))
		r.Arguments.Train = []string{"my cell.abf", "--sweep=1,2"}
		all := ""
		for _, advice := range r.Next() {
			all += advice.Text + "\n" + strings.Join(advice.Commands, "\n") + "\n"
		}
		if !strings.Contains(all, c.wanted) || strings.Contains(all, c.refused) {
			t.Errorf("want %q and not %q in:\n%s", c.wanted, c.refused, all)
		}
	}
}
