package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"neurofit/lib/figure"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// Runaway draws both forms under a step of current that is stronger than any
// in training. It is too brief for the paper's form to be stopped as diverged.
func Runaway(ctx context.Context, s scale.Scale) (*figure.Figure, error) {
	exhibit, err := tunedRunaway(ctx, s, pulseProtocol)
	return exhibit.Figure, err
}

func tunedRunaway(ctx context.Context, s scale.Scale, p Pulse) (ledger.Exhibit, error) {
	const before, after = 100, 1000 // Samples.
	pulse := slices.Repeat([]float64{p.Current}, int(math.Round(p.Duration/experiment.Step)))
	drive := recording.Stimulus{
		Step:    experiment.Step,
		Unit:    recording.MicroamperePerCm2,
		Current: slices.Concat(make([]float64, before), pulse, make([]float64, after)),
	}
	rest := []float64{-64.6, 0.036, 0.65, 0.34} // V, m, h and n.
	truth, err := neuron.Simulate(ctx, neuron.NaKL{}, drive, neuron.Options{Start: rest})
	if err != nil {
		return ledger.Exhibit{}, err
	}
	fits, err := experiment.Simulated.Each(ctx, experiment.RunawayJobs(s))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	f := figure.New(1, 1)
	f.Title = strings.Replace(fmt.Sprintf("Simulated NaKL under a step of %g µA/cm²", p.Current), "-", "−", 1)
	f.RowHeight = 2.8
	panel := f.Panel(0, 0).Labels(timeLabel, voltageLabel).
		Shade(before*drive.Step, before*drive.Step+p.Duration, figure.Style{Label: "step", Color: figure.Grey}).
		Trace(0, drive.Step, truth.States[0], truthStyle)
	for i, style := range []figure.Style{plainStyle, guardedStyle} {
		voltage, err := untilDiverged(ctx, fits[i].Model, rest[:1], drive)
		if err != nil {
			return ledger.Exhibit{}, err
		}
		panel.Trace(0, drive.Step, voltage, style)
		if len(voltage) < len(drive.Current) {
			markDivergence(panel, drive.Step*float64(len(voltage)), truth.States[0])
		}
	}
	return ledger.Exhibit{Figure: f}, nil
}
