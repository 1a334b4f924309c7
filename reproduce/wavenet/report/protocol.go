package report

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"neurofit/lib/figure"
	"neurofit/lib/stimulus"
	"neurofit/lib/wavenet"
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// currentPlot returns the Make of TrainingCurrent or OscillatoryCurrent.
func currentPlot(draw func() (*figure.Figure, error)) catalog.Maker {
	return catalog.Figure(func(context.Context, scale.Scale) (*figure.Figure, error) { return draw() })
}

// tuneCurrent returns the Tuning of one of those two.
func tuneCurrent[S catalog.Settings](protocol S, draw func(S) (*figure.Figure, error)) *catalog.Tuning {
	return tune(protocol, func(_ context.Context, _ scale.Scale, settings S) (*figure.Figure, error) {
		return draw(settings)
	})
}

// settingsTable returns the Make of Table 1, 2 or 3.
func settingsTable(number int) catalog.Maker {
	return func(context.Context, scale.Scale) (ledger.Exhibit, error) {
		return ledger.Exhibit{Table: Settings()[number-1]}, nil
	}
}

// mostCurrent bounds the currents that a reader may draw, in µA/cm².
const mostCurrent = 1000

// StepSettings are what a reader may change about Fig. 3.
type StepSettings struct {
	Lowest, Highest float64 // µA/cm².
	Hold            float64 // Time at each level, ms.
	Shown           float64 // ms.
}

func stepProtocol() StepSettings {
	p := paper.MorrisLecar.Protocol()
	current := p.Ranges[len(p.Ranges)-1]
	return StepSettings{Lowest: current.Lo, Highest: current.Hi, Hold: float64(p.Hold) * p.Step, Shown: 10_000}
}

// Check names a value that cannot be used.
func (s StepSettings) Check() error {
	return cmp.Or(
		within("Lowest", s.Lowest, -mostCurrent, mostCurrent),
		within("Highest", s.Highest, s.Lowest, mostCurrent),
		within("Hold", s.Hold, 10, 10_000),
		within("Shown", s.Shown, s.Hold, 100_000),
	)
}

// TrainingCurrent draws Fig. 3: the start of the Morris–Lecar training current.
func TrainingCurrent() (*figure.Figure, error) { return stepProtocol().draw() }

func (s StepSettings) draw() (*figure.Figure, error) {
	p := paper.MorrisLecar.Protocol()
	p.Ranges[len(p.Ranges)-1] = wavenet.Range{Lo: s.Lowest, Hi: s.Highest}
	first := p.TrainingLevels(p.Levels)[:int(math.Ceil(s.Shown/s.Hold))]
	drive, err := stimulus.Stepwise{Levels: first, Hold: s.Hold}.Stimulus(p.Step)
	_, shown := window(drive.Current, p.Step, 0, s.Shown)
	const title = "Morris–Lecar training current, first %g s of %g s"
	return currentFigure(fmt.Sprintf(title, s.Shown/1000, float64(p.Levels)*s.Hold/1000), shown, p.Step), err
}

// OscillationSettings are what a reader may change about Fig. 4.
type OscillationSettings struct {
	Mean, Amplitude float64 // I₀ and ν of eq. 19, µA/cm².
	Noise           float64 // σ, µA/cm² per ms.
	Seed            uint32
}

func oscillationProtocol() OscillationSettings {
	p := paper.MorrisLecar.Protocol()
	mean := (p.TestCurrent.Lo + p.TestCurrent.Hi) / 2
	return OscillationSettings{Mean: mean, Amplitude: p.Amplitude, Noise: p.Noise, Seed: paper.PaperSeed}
}

// Check names a value that cannot be used.
func (o OscillationSettings) Check() error {
	return cmp.Or(
		within("Mean", o.Mean, -mostCurrent, mostCurrent),
		within("Amplitude", o.Amplitude, 0, mostCurrent),
		within("Noise", o.Noise, 0, mostCurrent),
	)
}

// OscillatoryCurrent draws Fig. 4: the Morris–Lecar oscillatory test current.
func OscillatoryCurrent() (*figure.Figure, error) { return oscillationProtocol().draw() }

func (o OscillationSettings) draw() (*figure.Figure, error) {
	p := paper.MorrisLecar.Protocol()
	p.TestCurrent = wavenet.Range{Lo: o.Mean, Hi: o.Mean} // The current oscillates about its middle.
	p.Amplitude, p.Noise = o.Amplitude, o.Noise
	drive, err := p.TestStimulus(paper.Oscillatory, o.Seed)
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
