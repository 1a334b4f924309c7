package rpda

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/recording"
	"neurofit/lib/spike"
)

// Reconstruction is a model's free run over a window that it was fitted to.
type Reconstruction struct {
	Recording recording.Recording // The injected current, and the model's voltage.
	Currents  []recording.Series  // Of each channel.
}

// Reconstruct runs the model from its fitted initial state through its window
// of sweep. The sweep must bear the name and the times that it had in the fit.
func (m *Model) Reconstruct(ctx context.Context, sweep recording.Recording) (Reconstruction, error) {
	if err := recording.CheckTraining([]recording.Recording{sweep}); err != nil {
		return Reconstruction{}, err
	}
	earliest := sweep.Start - sweep.Step/2
	latest := sweep.Time(sweep.Len()-1) + sweep.Step/2
	at := slices.IndexFunc(m.Windows, func(w Window) bool {
		return w.Sweep == sweep.Name && w.From > earliest && w.To < latest
	})
	if at < 0 {
		return Reconstruction{}, fmt.Errorf("%s holds none of the windows that the model was fitted to; "+
			"use Currents for other data", sweep.Name)
	}
	run := sweep.Window(m.Windows[at].From, m.Windows[at].To)
	run.Voltage = make([]float64, run.Len())
	currents, record, err := m.currentRecorder(run.Len())
	if err != nil {
		return Reconstruction{}, err
	}
	err = m.freeRun(m.Windows[at].State).Visit(ctx, run.Stimulus(), func(i int, state []float64) {
		run.Voltage[i] = state[0]
		record(i, state)
	})
	return Reconstruction{Recording: run, Currents: currents}, err
}

// Current returns the summed current of the named channels.
func (r Reconstruction) Current(channels ...string) ([]float64, error) {
	sum := make([]float64, r.Recording.Len())
	for _, name := range channels {
		at := slices.IndexFunc(r.Currents, func(s recording.Series) bool { return s.Name == name })
		if at < 0 {
			return nil, fmt.Errorf("the model has no channel named %q", name)
		}
		floats.Add(sum, r.Currents[at].Values)
	}
	return sum, nil
}

// Charge returns the integral of the size of a current, in nC/cm², for a current
// in µA/cm² sampled every step ms.
func Charge(current []float64, step float64) float64 {
	sum := 0.0
	for i := 1; i < len(current); i++ {
		sum += step * (math.Abs(current[i-1]) + math.Abs(current[i])) / 2
	}
	return sum
}

// Spike picks out one action potential, and the stretch around it.
type Spike struct {
	Time          float64 // At which the recording rises through Threshold, ms.
	Threshold     float64 // mV.
	Before, After float64 // ms.
}

// spikeSlack is how far, in ms, a model's spike may lie from the recorded one.
const spikeSlack = 2

// SpikeCurrent is what several reconstructions make of one current during one
// spike. Each is aligned on its own crossing of the threshold.
type SpikeCurrent struct {
	Step      float64   // ms; sample 0 lies Spike.Before ahead of the crossing.
	Low, High []float64 // The envelope, µA/cm².
	Charges   []float64 // One for each reconstruction that fires the spike, nC/cm².
	Missed    int       // How many do not.
}

// During returns the summed current of the named channels during the spike.
func (s Spike) During(runs []Reconstruction, channels ...string) (SpikeCurrent, error) {
	var result SpikeCurrent
	for _, run := range runs {
		current, err := run.Current(channels...)
		if err != nil {
			return SpikeCurrent{}, err
		}
		if result.Step != 0 && !recording.SameStep(result.Step, run.Recording.Step) {
			return SpikeCurrent{}, fmt.Errorf("the reconstructions have steps of both %g and %g ms; "+
				"resample the data to one", result.Step, run.Recording.Step)
		}
		result.Step = run.Recording.Step
		result.add(s.cut(run.Recording, current))
	}
	if len(result.Charges) == 0 {
		return result, fmt.Errorf("none of %d reconstructions has a spike within %d ms of %g ms, "+
			"with %g ms before it and %g ms after", len(runs), spikeSlack, s.Time, s.Before, s.After)
	}
	return result, nil
}

// cut returns the current around the run's own spike, or nil if it has none.
func (s Spike) cut(run recording.Recording, current []float64) []float64 {
	distance := func(crossing float64) float64 { return math.Abs(run.Start + crossing - s.Time) }
	nearest := math.Inf(1) // ms from the start of the run.
	for _, crossing := range spike.Crossings(run.Voltage, run.Step, s.Threshold) {
		if distance(crossing) < distance(nearest) {
			nearest = crossing
		}
	}
	isSameSpike := distance(nearest) <= spikeSlack
	liesInRun := s.Before+s.After > 0 && nearest >= s.Before && nearest+s.After+run.Step < run.Duration()
	if !isSameSpike || !liesInRun {
		return nil
	}
	// The piece begins a fraction past a sample, so its values are interpolated.
	first, past := math.Modf((nearest - s.Before) / run.Step)
	piece := make([]float64, run.Samples(s.Before+s.After)+1)
	for i := range piece {
		piece[i] = (1-past)*current[int(first)+i] + past*current[int(first)+i+1]
	}
	return piece
}

func (c *SpikeCurrent) add(piece []float64) {
	if piece == nil {
		c.Missed++
		return
	}
	if c.Low == nil {
		c.Low, c.High = slices.Clone(piece), slices.Clone(piece)
	}
	for i := range min(len(piece), len(c.Low)) {
		c.Low[i] = min(c.Low[i], piece[i])
		c.High[i] = max(c.High[i], piece[i])
	}
	c.Charges = append(c.Charges, Charge(piece, c.Step))
}
