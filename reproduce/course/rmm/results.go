package rmm

// This file draws and scores what the student's functions give.

import (
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/figure"
	"neurofit/lib/score"
)

// MemoryPicture shows the voltage of the first samples above their filters, each divided by its gain.
func MemoryPicture(samples []Sample, taus []float64, dt float64) *figure.Figure {
	samples = samples[:750]
	voltage, _, _ := columns(samples, dt)
	f := figure.New(2, 1)
	f.Title, f.RowWeights = "What your filters remember (simulated cell)", []float64{2, 3}
	f.Panel(0, 0).Labels("", voltageLabel).Trace(0, dt, voltage, figure.Style{})
	p := f.Panel(1, 0).Labels(timeLabel, "state / gain (mV)")
	for k, gain := range Gains(taus, dt) {
		var state []float64
		for _, s := range samples {
			state = append(state, s.X[k]/gain)
		}
		p.Trace(0, dt, state, figure.Style{Label: fmt.Sprintf("τ = %g ms", taus[k]), Color: figure.Ramp(k, len(taus))})
	}
	return f
}

// TrainingPicture shows the losses of evenly spaced snapshots, and the last one's current at the end of the cell.
func TrainingPicture(losses []float64, updates int, cell Cell, outward []float64) *figure.Figure {
	const shown = 600 // Samples.
	f := figure.New(1, 2)
	f.Title, f.RowHeight, f.ColumnWeights = "On a simulated recording that training never saw", 2.5, []float64{1, 2}
	f.Panel(0, 0).Labels("updates", "forcing loss (mV²)").LogY().
		Line(floats.Span(make([]float64, len(losses)), 0, float64(updates)), losses, figure.Style{Marker: figure.Dot})
	first := cell.Len() - 1 - shown // The last voltage begins no sample.
	f.Panel(0, 1).Labels(timeLabel, outwardLabel).
		Trace(cell.Time(first), cell.Step, cell.Ionic[first:first+shown], truthStyle).
		Trace(cell.Time(first), cell.Step, outward[len(outward)-shown:], modelStyle)
	return f
}

// Estimate is what an observer makes of a recording, sample by sample.
type Estimate struct {
	Gamma   float64
	Voltage []float64 // mV, after the correction.
	Outward []float64 // nA.
}

// ObserverPicture shows each estimate against the truth, with its root-mean-square errors over the whole recording.
// truth is the cell without the electrode's noise.
func ObserverPicture(truth Cell, estimates []Estimate) *figure.Figure {
	const from, to = 2500, 3500 // Samples.
	f := figure.New(len(estimates), 2)
	f.Title, f.RowHeight, f.NoLetters = "Your observer (orange) and the simulated truth (black)", 1.5, true
	draw := func(p *figure.Panel, want, got []float64, title string, gamma float64) {
		p.Title(fmt.Sprintf(title, gamma, score.RMSE(want, got))).
			Trace(truth.Time(from), truth.Step, want[from:to], figure.Style{Width: 1.1}).
			Trace(truth.Time(from), truth.Step, got[from:to], figure.Style{Color: figure.Vermilion, Width: 0.7})
	}
	for row, e := range estimates {
		below := ""
		if row == len(estimates)-1 {
			below = timeLabel
		}
		left, right := f.Panel(row, 0).Labels(below, "mV"), f.Panel(row, 1).Labels(below, "nA")
		draw(left, truth.Voltage, e.Voltage, "γ = %g: voltage, error %.1f mV", e.Gamma)
		draw(right, truth.Ionic, e.Outward, "γ = %g: hidden current, error %.1f nA", e.Gamma)
	}
	return f
}

// LandscapePicture shows the loss over the shifts of one parameter, for each length of shot in samples.
func LandscapePicture(shifts []float64, lengths []int, losses [][]float64) *figure.Figure {
	f := figure.New(1, len(lengths))
	f.Title, f.RowHeight = "The shooting loss around the trained model (simulated cell)", 2.4
	for i, s := range lengths {
		f.Panel(0, i).Title(fmt.Sprintf("shots of %d samples", s)).Labels("added to Offset (nA)", "loss (mV²)").
			Line(shifts, losses[i], figure.Style{Color: figure.Vermilion, Width: 1.1})
	}
	return f
}

// Forecast is a model's voltage for a whole recording, which begins with the history that it was given.
type Forecast struct {
	Name    string
	Cell    Cell
	Voltage []float64 // mV.
}

// History is how many samples of a recording, 200 ms, a forecast is given.
const History = 1000

// ForecastPicture shows each forecast against its recording, with the scores of what follows the history.
func ForecastPicture(forecasts ...Forecast) *figure.Figure {
	const shown = 6000      // Samples.
	const fewestSpikes = 10 // With fewer, Γ says little.
	f := figure.New(len(forecasts), 1)
	f.Title, f.RowHeight = "Free runs under a new current (simulated cell)", 2
	for row, forecast := range forecasts {
		cell := forecast.Cell
		s := score.Summarize(cell.Voltage[History:], forecast.Voltage[History:], cell.Step, Threshold)
		title := fmt.Sprintf("%s: error %.1f mV", forecast.Name, s.RMSE)
		if s.TrueSpikes >= fewestSpikes {
			const spikes = ", %d spikes for the cell's %d, Γ = %.2f"
			title += fmt.Sprintf(spikes, s.ForecastSpikes, s.TrueSpikes, s.Coincidence2)
		}
		f.Panel(row, 0).Title(title).
			Labels(timeLabel, voltageLabel).
			Trace(0, cell.Step, cell.Voltage[:shown], figure.Style{Label: "measured"}).
			Forecast(cell.Recording, forecast.Voltage[:shown], modelStyle)
	}
	return f
}

// SynapsePicture shows estimates of the synaptic current, as they are and with each one's mean moved to the truth's.
// They are those of the cell's last samples.
func SynapsePicture(cell Cell, names []string, estimates [][]float64) *figure.Figure {
	const end = 12500 // The last sample shown.
	first := cell.Len() - 1 - len(estimates[0])
	truth := cell.Synaptic[first : cell.Len()-1]
	f := figure.New(2, 1)
	f.Title = "The current through the simulated synapse"
	raw := f.Panel(0, 0).Title("As the synaptic network gives it").Labels("", outwardLabel)
	shifted := f.Panel(1, 0).Title("With each mean moved to the true mean").Labels(timeLabel, outwardLabel)
	draw := func(p *figure.Panel, current []float64, style figure.Style) {
		p.Trace(cell.Time(first), cell.Step, current[:end-first], style)
	}
	draw(raw, truth, figure.Style{Label: "truth", Width: 0.6})
	draw(shifted, truth, figure.Style{Width: 0.6})
	for i, estimate := range estimates {
		colour := []color.Color{figure.Vermilion, figure.Blue, figure.Green}[i%3]
		draw(raw, estimate, figure.Style{Label: names[i], Color: colour})
		moved := slices.Clone(estimate)
		floats.AddConst(stat.Mean(truth, nil)-stat.Mean(estimate, nil), moved)
		draw(shifted, moved, figure.Style{Color: colour})
	}
	return f
}
