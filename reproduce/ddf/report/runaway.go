package report

import (
	"context"
	"slices"

	"neurofit/lib/figure"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/scale"
)

// Runaway draws both forms under a step of current that is stronger than any
// in training. It is too brief for the paper's form to be stopped as diverged.
func Runaway(ctx context.Context, s scale.Scale) (*figure.Figure, error) {
	const before, during, after = 100, 350, 1000 // Samples.
	pulse := slices.Repeat([]float64{-60}, during)
	drive := recording.Stimulus{
		Step:    experiment.Step,
		Unit:    recording.MicroamperePerCm2,
		Current: slices.Concat(make([]float64, before), pulse, make([]float64, after)),
	}
	rest := []float64{-64.6, 0.036, 0.65, 0.34} // V, m, h and n.
	truth, err := neuron.Simulate(ctx, neuron.NaKL{}, drive, neuron.Options{Start: rest})
	if err != nil {
		return nil, err
	}
	centres := scale.Pick(s, 100, 500, 500)
	plain := experiment.LessonJob(experiment.Fixed(centres))
	fits, err := experiment.Simulated.Each(ctx, []experiment.Job{plain, experiment.GuardedJob(s)})
	if err != nil {
		return nil, err
	}
	f := figure.New(1, 1)
	f.Title = "Simulated NaKL under a step of −60 µA/cm²"
	f.RowHeight = 2.8
	panel := f.Panel(0, 0).Labels(timeLabel, voltageLabel).
		Shade(before*drive.Step, (before+during)*drive.Step, figure.Style{Label: "step", Color: figure.Grey}).
		Trace(0, drive.Step, truth.States[0], truthStyle)
	for i, style := range []figure.Style{plainStyle, guardedStyle} {
		voltage, err := fits[i].Model.Forecast(ctx, rest[:1], drive)
		if err != nil {
			return nil, err
		}
		panel.Trace(0, drive.Step, voltage, style)
	}
	return f, nil
}
