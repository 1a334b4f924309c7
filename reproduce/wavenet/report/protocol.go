package report

import (
	"context"
	"fmt"

	"neurofit/lib/figure"
	"neurofit/lib/stimulus"
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// currentPlot returns the Make of TrainingCurrent or OscillatoryCurrent.
func currentPlot(draw func() (*figure.Figure, error)) catalog.Maker {
	return catalog.Figure(func(context.Context, scale.Scale) (*figure.Figure, error) { return draw() })
}

// settingsTable returns the Make of Table 1, 2 or 3.
func settingsTable(number int) catalog.Maker {
	return func(context.Context, scale.Scale) (ledger.Exhibit, error) {
		return ledger.Exhibit{Table: Settings()[number-1]}, nil
	}
}

// TrainingCurrent draws Fig. 3: the start of the Morris–Lecar training current.
func TrainingCurrent() (*figure.Figure, error) {
	p := paper.MorrisLecar.Protocol()
	first := p.TrainingLevels(p.Levels)[:40]
	drive, err := stimulus.Stepwise{Levels: first, Hold: float64(p.Hold) * p.Step}.Stimulus(p.Step)
	return currentFigure("Morris–Lecar training current, first 10 s of 2500 s", drive.Current, p.Step), err
}

// OscillatoryCurrent draws Fig. 4: the Morris–Lecar oscillatory test current.
func OscillatoryCurrent() (*figure.Figure, error) {
	p := paper.MorrisLecar.Protocol()
	drive, err := p.TestStimulus(paper.Oscillatory, paper.PaperSeed)
	return currentFigure("Morris–Lecar oscillatory test current", drive.Current, p.Step), err
}

func currentFigure(title string, current []float64, step float64) *figure.Figure {
	f := figure.New(1, 1)
	f.Title = title
	f.NoLetters = true
	f.Panel(0, 0).Labels("time (ms)", "current (µA/cm²)").Trace(0, step, current, figure.Style{})
	return f
}

// Settings returns Tables 1, 2 and 3, from the values that the experiments use.
func Settings() [3]ledger.Table {
	tables := [3]ledger.Table{
		{Columns: []string{"model", "levels", "time at each (ms)", "lowest current", "highest current"}},
		{Columns: []string{"model", "τ (ms)", "ν", "σ", "period (ms)"}},
		{Columns: []string{"model", "spline", "displaced functions", "levels", "wavelons", "training rows"}},
	}
	n := ledger.Number
	for _, c := range paper.Cells {
		p := c.Protocol()
		tables[0].Add(p.Title, n(paper.TestLevels), n(paper.TestHold), n(p.TestCurrent.Lo), n(p.TestCurrent.Hi))
		tables[1].Add(p.Title, n(paper.Tau), n(p.Amplitude), n(p.Noise), n(paper.Period))
		tables[2].Add(p.Title, string(p.Frame.Spline), fmt.Sprint(p.Frame.Displaced), fmt.Sprint(p.Frame.Levels),
			n(p.Frame.Wavelons(len(p.Ranges))), fmt.Sprint(p.Levels*p.Hold))
	}
	return tables
}
