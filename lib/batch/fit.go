package batch

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"neurofit/lib/figure"
	"neurofit/lib/method"
	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/training"
)

// fit fits one cell, and saves its model and its picture.
func (b *Batch) fit(ctx context.Context, c *Cell, o model.Options) error {
	sweeps, err := b.read(c)
	if err != nil {
		return err
	}
	c.Passive = measurePassive(ctx, sweeps)
	fitted, fitErr := method.FitWith(ctx, b.settings.Method, training.Cells(sweeps), o)
	if fitted == nil {
		return fitErr
	}
	c.Warnings = append(c.Warnings, fitted.Warnings...)
	c.HeldOut, err = b.heldOutScores(ctx, fitted, sweeps, o)
	if err != nil {
		c.Warnings = append(c.Warnings, fmt.Sprint("it has no held-out scores: ", err))
	}
	picture := draw(ctx, fitted, sweeps)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	// As with a single fit, one that failed may still have reached a model.
	done := *c
	done.Method = fitted.Method
	if fitErr != nil {
		done.Error = fitErr.Error()
	}
	if err := b.out.saveCell(done, fitted, picture); err != nil {
		return errors.Join(fitErr, err)
	}
	*c = done
	return nil
}

// heldOutScores returns those by which auto chose its method. Any other method is fitted once more, to get them.
func (b *Batch) heldOutScores(
	ctx context.Context, fitted *method.Model, sweeps []recording.Recording, o model.Options,
) (*model.Scores, error) {
	if fitted.Choice == nil {
		scores, err := method.HeldOutScores(ctx, b.settings.Method, sweeps, o)
		if err != nil {
			return nil, err
		}
		return &scores, nil
	}
	for _, entry := range fitted.Choice.Tried {
		if entry.Method == fitted.Method && entry.Scores != nil {
			return entry.Scores, nil
		}
	}
	return nil, method.ErrTooFew
}

// draw lays the model over some of the sweeps.
func draw(ctx context.Context, fitted *method.Model, sweeps []recording.Recording) *figure.Figure {
	shown := shownOf(sweeps)
	f := figure.New(2, len(shown))
	f.Width, f.RowHeight, f.RowWeights, f.NoLetters = 10, 2, []float64{3, 2}, true
	for k, sweep := range shown {
		voltage := f.Panel(0, k).Labels("", "voltage (mV)").
			Trace(sweep.Start, sweep.Step, sweep.Voltage, figure.Style{Label: "cell", Width: 0.7})
		forecast, err := fitted.Forecast(ctx, sweep.Voltage[:training.History(sweep)], sweep.Stimulus())
		if err != nil {
			voltage.Title("the model cannot run this sweep")
		} else {
			voltage.Forecast(sweep, forecast, figure.Style{Label: "model", Color: figure.Vermilion, Width: 0.6})
		}
		_, number, _ := strings.Cut(filepath.Base(sweep.Name), ", ") // As in "cell.abf, sweep 3".
		f.Panel(1, k).Title(figure.Printable(number)).
			Labels("time (ms)", fmt.Sprintf("current (%s)", sweep.Unit.Symbol())).
			Trace(sweep.Start, sweep.Step, sweep.Current, figure.Style{Color: figure.Blue, Width: 0.6})
	}
	return f
}

// shownOf returns the lowest, the middle and the highest of a family of steps, or a part of another recording.
func shownOf(sweeps []recording.Recording) []recording.Recording {
	if !protocol.AreSteps(sweeps) {
		const longest = 3000 // ms.
		return []recording.Recording{training.MostVaried(sweeps[0], sweeps[0].Samples(longest))}
	}
	var sorted []recording.Recording
	for _, k := range protocol.Ascending(protocol.MainSteps(sweeps)) {
		sorted = append(sorted, sweeps[k])
	}
	return training.SpreadOut(sorted, 3)
}
