package report

import (
	"context"
	"fmt"
	"slices"

	"neurofit/lib/figure"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// closeUp is the length of the stretch that is drawn again, ms.
const closeUp = 150

// trainingFigure draws the epoch from which cell A's other epoch is forecast (Fig. 5).
func trainingFigure(ctx context.Context, s scale.Scale) (*figure.Figure, error) {
	train, err := acrossEpochs.PlainJobs(s)[0].Train.Load(ctx)
	if err != nil {
		return nil, err
	}
	f := epochFigure("The training epoch, 19, of HVC cell A", train, 2)
	f.Span(1, 0, 1, 2).Labels(timeLabel, voltageLabel).Trace(train.Start, train.Step, train.Voltage, figure.Style{})
	return f, nil
}

func (h hvcTest) figure(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	f, _, err := h.draw(ctx, h.PlainJobs(s), h.GuardedJobs(s))
	return ledger.Exhibit{Figure: f}, err
}

// tuned also gives the scores, since no verdict will.
func (h hvcTest) tuned(ctx context.Context, s scale.Scale, m Map) (ledger.Exhibit, error) {
	f, forms, err := h.draw(ctx, m.inFirst(h.PlainJobs(s), recordedProtocol), h.GuardedJobs(s)[:1])
	if err != nil {
		return ledger.Exhibit{}, err
	}
	board := newScoreboard(realCoincidence, "form")
	board.add(forms[0], "paper's")
	board.add(forms[1], "default")
	return board.under(f), nil
}

// draw shows the forecasts of the paper's form and of our default, whole and close up, and also returns them.
// It shows the first epoch where repeats are epochs, and otherwise the median seed.
func (h hvcTest) draw(ctx context.Context, plain, guarded []experiment.Job) (*figure.Figure, []repeats, error) {
	test, err := h.Test.Load(ctx)
	if err != nil {
		return nil, nil, err
	}
	forms, err := inGroups(ctx, experiment.Recorded, plain, guarded)
	if err != nil {
		return nil, nil, err
	}
	title := "The forecast of HVC cell A within epoch 19"
	if len(h.Epochs) == 0 {
		title = fmt.Sprintf("The forecast of HVC %s, %s", h.Name, medianOf(len(plain)))
	}
	scored := test.Slice(history, test.Len())
	// The first spikes would flatter a forecast, which starts from the measured voltage.
	from := busiest(scored.Slice(scored.Len()/2, scored.Len()), h.Test.Threshold())
	f := epochFigure(title, scored, 4)
	for i, style := range []figure.Style{plainStyle, guardedStyle} {
		shown := forms[i][0]
		if len(h.Epochs) == 0 {
			shown = forms[i][forms[i].typical()]
		}
		voltage, err := voltageOf(ctx, shown, test)
		if err != nil {
			return nil, nil, err
		}
		whole := f.Span(1+i, 0, 1, 2).Labels("", voltageLabel).
			Shade(from, from+closeUp, figure.Style{Label: "close-up", Color: figure.Black})
		overlay(whole, test.Start, test.Voltage, voltage, style)

		truth := test.Window(from, from+closeUp)
		near := recording.Recording{Start: test.Start, Step: test.Step, Voltage: voltage}.Window(from, from+closeUp)
		f.Panel(3, i).Labels(timeLabel, voltageLabel).
			Trace(truth.Start, truth.Step, truth.Voltage, truthStyle).
			Trace(near.Start, near.Step, near.Voltage, style)
	}
	return f, forms, nil
}

// busiest returns the start, in ms, of the close-up in which the cell fires most. No forecast has a say in it.
func busiest(epoch recording.Recording, threshold float64) float64 {
	const lead = 10 // Before the first spike, ms.
	times := spike.Crossings(epoch.Voltage, epoch.Step, threshold)
	if len(times) == 0 {
		return epoch.Start
	}
	counts := each.Of(times, func(first float64) int {
		return len(each.Where(times, func(t float64) bool { return t >= first && t < first-lead+closeUp }))
	})
	return epoch.Start + max(times[slices.Index(counts, slices.Max(counts))]-lead, 0)
}

// epochFigure returns a figure of two columns, with an epoch's current across the first of its rows.
func epochFigure(title string, epoch recording.Recording, rows int) *figure.Figure {
	f := figure.New(rows, 2)
	f.Title = title + " (a substitute for the paper's cell)"
	f.RowHeight = 1.8
	f.RowWeights = []float64{1.2, 2, 2, 2.3}[:rows]
	f.Span(0, 0, 1, 2).Labels("", "current (nA)").Trace(epoch.Start, epoch.Step, epoch.Current, figure.Style{})
	return f
}
