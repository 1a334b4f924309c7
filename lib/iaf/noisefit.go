package iaf

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/recording"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// The range of the refractory period, ms.
const (
	shortestRefractory = 2
	longestRefractory  = 8
)

// noiseFit holds the training data at the model's step.
type noiseFit struct {
	courses []course // Each has a history throughout.
	steps   int      // In all of them.
}

// fitNoise returns the model, and the RMS error of its voltage between the recorded spikes, in mV.
func fitNoise(
	ctx context.Context, sweeps []recording.Recording, threshold float64, s Settings,
) (*noiseForm, float64, error) {
	const (
		step     = 0.5     // ms.
		mostData = 120_000 // ms.
	)
	sweeps = training.Excerpt(sweeps, mostData)
	refractory := refractoryPeriod(sweeps, threshold)
	form := &noiseForm{Step: step, Refractory: int(refractory / step)}
	f := newNoiseFit(sweeps, step, spikeSpan{threshold: threshold, lead: spikeLead, length: refractory})
	if err := f.setScales(form); err != nil {
		return nil, 0, err
	}
	f.startMembrane(form)
	cost := f.refineMembrane(ctx, form, s.Progress)
	f.fitHazard(ctx, form)
	return form, voltageScale * math.Sqrt(cost), ctx.Err()
}

// refractoryPeriod returns a time, in ms, that is a little below the shortest interval between spikes.
func refractoryPeriod(sweeps []recording.Recording, threshold float64) float64 {
	period := float64(longestRefractory)
	for _, sweep := range sweeps {
		for _, interval := range spike.Intervals(spike.Times(sweep, threshold)) {
			period = min(period, 0.8*interval)
		}
	}
	return max(period, shortestRefractory)
}

func newNoiseFit(sweeps []recording.Recording, step float64, span spikeSpan) noiseFit {
	var f noiseFit
	for _, sweep := range sweeps {
		c := newCourse(sweep.Voltage, spike.Times(sweep, span.threshold), sweep.Stimulus(), step, span)
		f.courses = append(f.courses, c)
		f.steps += len(c.current)
	}
	return f
}

// setScales sets all of form that follows from the data's ranges: the current's scale, the knots and the limits.
func (f noiseFit) setScales(form *noiseForm) error {
	var currents []float64
	var between []float64 // x between spikes.
	for _, c := range f.courses {
		currents = append(currents, c.current...)
		for n, v := range c.history {
			if c.quiet[n] {
				between = append(between, scaled(v))
			}
		}
	}
	form.Centre, form.Size = stat.MeanStdDev(currents, nil)
	if len(between) < 3*membraneCount || !(form.Size > 1e-9) {
		return errors.New("a fit needs a current that changes, and 100 ms or more between spikes; " +
			"give a longer recording")
	}
	slices.Sort(between)
	for k := range form.Knots { // At the quantiles 0.1, 0.3, … 0.9.
		form.Knots[k] = stat.Quantile(0.1+0.2*float64(k), stat.Empirical, between, nil)
	}
	form.Low = between[0] - 2                 // 40 mV below the data.
	form.High = between[len(between)-1] + 0.5 // 10 mV above.

	// Let the traces run without a limit, and then allow a quarter more than they reached.
	var most [traces]float64
	floats.AddConst(math.Inf(1), form.MostTrace[:])
	f.follow(form, pass{measured: true, before: func(s *state, _ course, _ int) {
		for i, h := range s.traces {
			most[i] = max(most[i], 1.25*h, 1)
		}
	}})
	form.MostTrace = most
	return nil
}

// pass says how a neuron goes through the training data, and who watches. Either function may be nil.
type pass struct {
	// measured puts the recorded voltage in the place of the simulated one after every step.
	measured bool
	// before is called ahead of the step to sample n, with the features up to date.
	before func(s *state, c course, n int)
	// after is called when that step is taken. free is false if x was stopped at one of its limits.
	after func(s *state, c course, n int, free bool)
}

// follow takes a neuron through the data, and makes it fire when the cell did.
func (f noiseFit) follow(form *noiseForm, p pass) {
	done := 0
	for _, c := range f.courses {
		s := form.start(c.history[0], c.current[0])
		for n := 1; n < len(c.current); n++ {
			done++
			drift := float64(done)/float64(f.steps) - 1
			s.sense(c.current[n-1], drift)
			if p.before != nil {
				p.before(&s, c, n)
			}
			free := s.advance(c.fires[n])
			if p.after != nil {
				p.after(&s, c, n, free)
			}
			switch {
			case p.measured && c.fires[n]: // x waits out the spike at the voltage that follows it.
				end := min(n+form.Refractory, len(c.history)-1)
				s.x = form.limit(scaled(c.history[end]))
			case p.measured && s.wait == 0:
				s.x = form.limit(scaled(c.history[n]))
			}
		}
	}
}
