package iaf

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// spikeLead is how long before its crossing a spike begins, in ms.
const spikeLead = 1.0

// course is a history and a current at a model's step.
type course struct {
	history, current []float64
	fires, quiet     []bool // Of the history: whether a spike begins in the step to a sample, and whether that is clear of spikes.
}

// newCourse takes each of the history's spikes to begin lead ms before its crossing, and to last so many ms.
func newCourse(history, spikes []float64, drive recording.Stimulus, step, threshold, lead, length float64) course {
	known := recording.Recording{Step: drive.Step, Voltage: history}.Resample(step)
	c := course{history: known.Voltage, current: recording.Recording{Step: drive.Step, Current: drive.Current}.Resample(step).Current}
	c.fires, c.quiet = make([]bool, known.Len()), training.Quiet(known, threshold, 0, 0)
	for _, time := range spikes {
		if n := max(int((time-lead)/step)+1, 1); n < len(c.fires) {
			c.fires[n] = true
			clear(c.quiet[max(n-known.Samples(1), 0):min(n+known.Samples(length), len(c.quiet))])
		}
	}
	return c
}

// trial is one run: the voltage between spikes at the model's step, and the crossings after the history, in ms.
type trial struct{ voltage, spikes []float64 }

func (m *Model) step() float64 {
	if m.Noise != nil {
		return m.Noise.Step
	}
	return stepOfSteps
}

func (m *Model) course(history []float64, drive recording.Stimulus) (course, error) {
	const mostSteps = 50_000_000
	if err := model.CheckDrive(history, drive, m.Unit); err != nil {
		return course{}, err
	}
	if duration := float64(len(drive.Current)) * drive.Step; duration > mostSteps*m.step() {
		return course{}, fmt.Errorf("the current lasts %.3g s; check its time unit, or forecast it in parts", duration/1000)
	}
	spikes := spike.Crossings(history, drive.Step, m.Threshold)
	if m.Noise != nil {
		return newCourse(history, spikes, drive, m.step(), m.Threshold, spikeLead, float64(m.Noise.Refractory)*m.step()), nil
	}
	return newCourse(history, spikes, drive, m.step(), m.Threshold, 0, 8), nil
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
			return nil
		}
		all[k] = start.run(c, func(s *state, _ int) bool {
			if s.wait > 0 {
				return false
			}
			odds := s.logOdds()
			return odds > -16 && random.Float64()*(1+math.Exp(-odds)) < 1
		}).spikes
		return nil
	})
	return all, err
}

// Sample returns the spike times of so many random trials, in ms from the drive's first sample and after the history.
func (m *Model) Sample(ctx context.Context, history []float64, drive recording.Stimulus, trials int) ([][]float64, error) {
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
	voltage := recording.Resample(run.voltage, m.step(), drive.Step, len(drive.Current))
	for i, v := range voltage {
		voltage[i] = min(v, m.Threshold-11) // So that only a spike crosses, and each does.
	}
	for _, time := range run.spikes {
		m.Spike.paste(voltage, drive.Step, time)
	}
	copy(voltage, history)
	return voltage, ctx.Err()
}

// consensus marks the steps at which most trials agree on a spike. It takes the window of ±4 ms with the most
// trials that have an unclaimed spike in it, again and again, until there are as many as a trial has on average.
func consensus(trials [][]float64, step float64, steps, refractory int) []bool {
	reach := int(3.5 / step)
	at := func(time float64) int { return int((time-spikeLead)/step) + 1 }
	unclaimed, total := make([][]int, steps), 0 // The trials that fire in each step.
	for k, times := range trials {
		for _, time := range times {
			unclaimed[at(time)], total = append(unclaimed[at(time)], k), total+1
		}
	}
	support, fires := make([]float64, steps), make([]bool, steps)
	weigh := func(n int, count float64) {
		for i := max(n-reach, 0); i <= min(n+reach, steps-1); i++ {
			off := float64(i-n) / float64(reach+1)
			support[i] += count * (1 - 0.3*off*off) // The bend centres a window on its spikes.
		}
	}
	for n, own := range unclaimed {
		weigh(n, float64(len(own)))
	}
	for range int(math.Round(float64(total) / float64(len(trials)))) {
		best, claimed := floats.MaxIdx(support), map[int]bool{}
		if !(support[best] > 1e-6) {
			break
		}
		fires[best] = true
		for n := max(best-reach, 0); n <= min(best+reach, steps-1); n++ {
			before := len(unclaimed[n])
			unclaimed[n] = slices.DeleteFunc(unclaimed[n], func(k int) (first bool) {
				first, claimed[k] = !claimed[k], true
				return first
			})
			weigh(n, float64(len(unclaimed[n])-before))
		}
		floats.AddConst(math.Inf(-1), support[max(best-refractory, 0):min(best+refractory+1, steps)])
	}
	return fires
}

// shape is the mean spike.
type shape struct {
	Step    float64   `json:"step_ms"`
	Lead    float64   `json:"lead_ms"` // Of its first sample before its crossing.
	Voltage []float64 `json:"voltage_mV"`
}

// meanSpike aligns the spikes on their crossings. It ends once the spike is back near its start, within 12 ms.
func meanSpike(sweeps []recording.Recording, threshold float64) (mean shape, count int) {
	const longest = 12
	mean = shape{Step: 0.05, Lead: spikeLead, Voltage: make([]float64, int((spikeLead+longest)/0.05))}
	for _, sweep := range sweeps {
		for _, time := range spike.Times(sweep, threshold) {
			count++
			for i := range mean.Voltage {
				mean.Voltage[i] += interpolate(sweep.Voltage, (time-mean.Lead+float64(i)*mean.Step)/sweep.Step)
			}
		}
	}
	floats.Scale(1/float64(max(count, 1)), mean.Voltage)
	end := int((mean.Lead + 0.5) / mean.Step)
	for end < len(mean.Voltage)-1 && mean.Voltage[end] > min(mean.Voltage[0]+3, threshold-12) {
		end++
	}
	mean.Voltage = mean.Voltage[:end+1]
	return mean, count
}

func interpolate(values []float64, position float64) float64 {
	position = min(max(position, 0), float64(len(values)-1))
	i := int(position)
	return values[i] + (position-float64(i))*(values[min(i+1, len(values)-1)]-values[i])
}

// paste writes the spike into a trace, to cross at a time in ms.
func (s shape) paste(voltage []float64, step, time float64) {
	start := time - s.Lead
	for i := max(int(math.Ceil(start/step)), 0); i < len(voltage) && float64(i)*step <= start+float64(len(s.Voltage)-1)*s.Step; i++ {
		voltage[i] = interpolate(s.Voltage, (float64(i)*step-start)/s.Step)
	}
}
