package iaf

import (
	"context"
	"fmt"
	"math/rand/v2"

	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
)

// trial is one run of a model.
type trial struct {
	voltage []float64 // Between spikes, at the model's step, mV.
	spikes  []float64 // The crossings after the history, ms.
}

// step returns the model's time step, in ms.
func (m *Model) step() float64 {
	if m.Noise != nil {
		return m.Noise.Step
	}
	return stepOfSteps
}

// course checks a history and a drive, and moves them to the model's step.
func (m *Model) course(history []float64, drive recording.Stimulus) (course, error) {
	const mostSteps = 50_000_000
	if err := model.CheckDrive(history, drive, m.Unit); err != nil {
		return course{}, err
	}
	duration := float64(len(drive.Current)) * drive.Step
	if duration > mostSteps*m.step() {
		seconds := duration / 1000
		return course{}, fmt.Errorf("the current lasts %.3g s; check its time unit, or forecast it in parts", seconds)
	}
	spikes := spike.Crossings(history, drive.Step, m.Threshold)
	return newCourse(history, spikes, drive, m.step(), m.spikeSpan()), nil
}

func (m *Model) spikeSpan() spikeSpan {
	if m.Noise == nil {
		return spikeSpan{threshold: m.Threshold, length: longestRefractory}
	}
	return spikeSpan{threshold: m.Threshold, lead: spikeLead, length: float64(m.Noise.Refractory) * m.step()}
}

// sample returns the spike times of so many trials. Trial k is the same however many there are.
func (m *Model) sample(ctx context.Context, c course, trials int) ([][]float64, error) {
	all := make([][]float64, trials)
	var start state
	if m.Noise != nil {
		start = m.Noise.replay(c)
	}
	err := pool.Each(ctx, 0, trials, func(_ context.Context, k int) error {
		random := rand.New(rand.NewPCG(m.Seed, uint64(k)))
		if m.Noise == nil {
			all[k] = m.Steps.run(c, random).spikes
		} else {
			all[k] = start.run(c, atRandom(random)).spikes
		}
		return nil
	})
	return all, err
}

// Sample returns the spike times of so many random trials, in ms from the drive's first sample and after the history.
func (m *Model) Sample(
	ctx context.Context, history []float64, drive recording.Stimulus, trials int,
) ([][]float64, error) {
	c, err := m.course(history, drive)
	if err != nil {
		return nil, err
	}
	return m.sample(ctx, c, trials)
}

// Forecast implements model.Forecaster. Under the form for noise its spikes are the consensus of 1000 trials.
func (m *Model) Forecast(ctx context.Context, history []float64, drive recording.Stimulus) ([]float64, error) {
	const trials = 1000
	c, err := m.course(history, drive)
	if err != nil {
		return nil, err
	}
	var run trial
	if m.Noise == nil {
		run = m.Steps.run(c, nil)
	} else {
		sampled, err := m.sample(ctx, c, trials)
		if err != nil {
			return nil, err
		}
		fires := consensus(sampled, m.step(), len(c.current), m.Noise.Refractory)
		run = m.Noise.replay(c).run(c, func(_ *state, n int) bool { return fires[n] })
	}
	return m.draw(run, history, drive), ctx.Err()
}

// WithoutNoise is one trial with the randomness taken out. Under the form for steps that is the forecast.
// The form for noise fires whenever one spike has become due, which keeps about its rate.
func (m *Model) WithoutNoise(ctx context.Context, history []float64, drive recording.Stimulus) ([]float64, error) {
	if m.Noise == nil {
		return m.Forecast(ctx, history, drive)
	}
	c, err := m.course(history, drive)
	if err != nil {
		return nil, err
	}
	return m.draw(m.Noise.replay(c).run(c, whenDue()), history, drive), ctx.Err()
}

// headroom is how many mV the voltage stays below the threshold, so that only a spike crosses it, and each does.
const headroom = 11

// draw returns a trial's voltage at the drive's step, with its spikes pasted in.
func (m *Model) draw(run trial, history []float64, drive recording.Stimulus) []float64 {
	voltage := recording.Resample(run.voltage, m.step(), drive.Step, len(drive.Current))
	for i, v := range voltage {
		voltage[i] = min(v, m.Threshold-headroom)
	}
	for _, time := range run.spikes {
		m.Spike.paste(voltage, drive.Step, time)
	}
	copy(voltage, history)
	return voltage
}
