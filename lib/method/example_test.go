package method_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/method"
	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// leaky is a passive cell that stays within the voltages that it has seen.
type leaky struct {
	training.Membrane
	Low, High float64 // mV.
	Unit      recording.CurrentUnit
}

func (m *leaky) Forecast(ctx context.Context, history []float64, drive recording.Stimulus) ([]float64, error) {
	if err := model.CheckDrive(history, drive, m.Unit); err != nil {
		return nil, err
	}
	voltage := slices.Clone(history)
	for _, current := range drive.Current[len(history):] {
		v := voltage[len(voltage)-1]
		slope := m.Drift - m.Rate*v + m.Elastance*current
		voltage = append(voltage, min(max(v+drive.Step*slope, m.Low), m.High))
	}
	return voltage, ctx.Err()
}

func fitLeaky(_ context.Context, circuits []recording.Circuit, _ model.Options) (model.File, error) {
	sweeps := training.OfCell(circuits, 0)
	voltage, threshold := training.Voltage(sweeps), training.Threshold(sweeps)
	if len(voltage) < 100 {
		return model.File{}, errors.New("the recording is too short; give 100 samples or more")
	}
	membrane := training.FitMembrane(sweeps, training.Regression{Threshold: threshold, Before: 2, After: 8})
	fitted := leaky{
		Membrane: membrane.Within(1, 200),
		Low:      slices.Min(voltage),
		High:     threshold,
		Unit:     sweeps[0].Unit,
	}
	return model.Pack("leaky", sweeps, struct{}{}, struct{}{}, fitted, nil)
}

func describeLeaky(m *leaky, _ *struct{}) model.Opened {
	opened := model.Opened{Predict: model.PredictWith(m)}
	opened.Add("capacitance", fmt.Sprintf("%.1f %s", 1/m.Elastance, m.Unit.Capacitance()))
	return opened
}

func leakyMethod() model.Method {
	return model.Method{
		Name:     "leaky",
		Summary:  "A leaky membrane",
		Seedless: true,
		Silent:   true,
		Fit:      fitLeaky,
		Open:     model.Unpack(describeLeaky),
	}
}

// NaKL has 1 µF/cm².
func ExampleFitWith() {
	sweeps := training.Cells([]recording.Recording{nakl(500)})
	fitted, err := method.FitWith(context.Background(), leakyMethod(), sweeps, model.Options{})
	fmt.Println(fitted.Facts, err)
	// Output: [{capacitance 1.0 µF/cm²}] <nil>
}

func TestTheManualShowsThisExample(t *testing.T) {
	manual := string(must(os.ReadFile("../../docs/architecture.md")))
	own := string(must(os.ReadFile("example_test.go")))
	_, section, _ := strings.Cut(manual, "## Adding a method")
	section, _, _ = strings.Cut(section, "\n## ")
	blocks := strings.Split(section, "```go\n")[1:]
	for _, block := range blocks {
		if code, _, _ := strings.Cut(block, "```"); !strings.Contains(own, code) {
			t.Errorf("this is in the manual, but not compiled here:\n%s", code)
		}
	}
	if len(blocks) == 0 {
		t.Error("the manual has no example")
	}
}
