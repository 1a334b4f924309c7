package method

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/iaf"
	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/score"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// contest is how Auto compares methods on one cell.
type contest struct {
	all, train, heldOut []recording.Recording
	threshold           float64 // Of spikes, mV.
	design, heldOutText string
	candidates          []string
	measure             string
	miss                func([]outcome) float64
	margin              float64
	poor                float64 // The miss above which no method deserves trust.
}

func newContest(sweeps []recording.Recording) contest {
	c := contest{all: sweeps, threshold: training.Threshold(sweeps)}
	spikes, seconds := c.count(sweeps...), 0.0
	for _, sweep := range sweeps {
		seconds += sweep.Duration() / 1000
	}
	steps := protocol.AreSteps(sweeps)
	if steps {
		c.design = fmt.Sprintf("steps: %d sweep(s) with %d spikes", len(sweeps), spikes)
		c.holdOutSteps()
	} else {
		c.design = fmt.Sprintf("a varying current: %.3g s with %d spikes", seconds, spikes)
		c.holdOutQuarter()
	}
	noise := 1 / math.Sqrt(float64(max(c.count(c.heldOut...), 1)))
	switch {
	case spikes == 0:
		c.candidates, c.measure, c.miss, c.margin = []string{"passive", "ddf"}, "RMSE (mV)", rmse, 0.1
		c.poor = 5
	case steps:
		c.candidates, c.measure, c.miss, c.margin = []string{"iaf", "conductance"}, "count error", countError, noise
		c.poor = 0.3
	default:
		c.candidates, c.measure, c.miss, c.margin = []string{"iaf", "rmm", "ddf"}, "1 − coincidence at ±4 ms", timingError, noise/2
		c.poor = 0.7
		if spikes < iaf.FewSpikes || seconds < 8 { // The maps learn from every sample, and so need less.
			c.candidates = []string{"rmm", "ddf", "iaf"}
		}
	}
	if spikes > 0 && (c.count(c.train...) == 0 || c.count(c.heldOut...) == 0) || recording.CheckTraining(c.train) != nil {
		c.heldOut, c.heldOutText = nil, "nothing"
	}
	return c
}

// Suited returns the names of the methods that usually do best on such sweeps, the favourite first.
func Suited(sweeps []recording.Recording) []string { return newContest(sweeps).candidates }

func (c contest) count(sweeps ...recording.Recording) (spikes int) {
	for _, sweep := range sweeps {
		spikes += len(spike.Times(sweep, c.threshold))
	}
	return spikes
}

// holdOutSteps takes every third level, counted down from the one below the strongest.
func (c *contest) holdOutSteps() {
	for k, level := range protocol.Levels(c.all) {
		if below := level.Of - 1 - level.Rank; below%3 == 1 && level.Rank > 0 {
			c.heldOut = append(c.heldOut, c.all[k])
		} else {
			c.train = append(c.train, c.all[k])
		}
	}
	c.heldOutText = fmt.Sprintf("%d sweep(s) with %d spikes", len(c.heldOut), c.count(c.heldOut...))
}

// holdOutQuarter takes the same quarter of every sweep, since sweeps may repeat a stimulus: the last with a fair share of the spikes.
func (c *contest) holdOutQuarter() {
	const shortest = 400 // ms of a sweep that is cut.
	for _, quarter := range []int{3, 2, 1, 0} {
		c.train, c.heldOut = nil, nil
		for _, sweep := range c.all {
			if sweep.Duration() < shortest || sweep.Len() < 16 {
				c.train = append(c.train, sweep)
				continue
			}
			from, to := quarter*sweep.Len()/4, (quarter+1)*sweep.Len()/4
			if c.heldOut = append(c.heldOut, sweep.Slice(from, to)); from > 0 {
				c.train = append(c.train, sweep.Slice(0, from))
			}
			if to < sweep.Len() {
				c.train = append(c.train, sweep.Slice(to, sweep.Len()))
			}
		}
		held, all := c.count(c.heldOut...), c.count(c.all...)
		c.heldOutText = fmt.Sprintf("the %s quarter, with %d spikes", []string{"first", "second", "third", "last"}[quarter], held)
		if 7*held >= all && 2*held <= all {
			return
		}
	}
}

// outcome is the forecast of one held-out sweep, after its history. Times are in ms from there.
type outcome struct {
	truth, forecast []float64
	want, got       []float64 // Spike times.
	duration        float64
}

func (c contest) score(ctx context.Context, m model.Method, file model.File) (*float64, error) {
	fitted, err := open(m, file)
	if err != nil {
		return nil, err
	}
	var outcomes []outcome
	for _, sweep := range c.heldOut {
		known := training.History(sweep)
		forecast, err := fitted.Forecast(ctx, sweep.Voltage[:known], sweep.Stimulus())
		if err != nil {
			return nil, err
		}
		o := outcome{truth: sweep.Voltage[known:], forecast: forecast[known:], duration: float64(sweep.Len()-known) * sweep.Step}
		o.want = training.After(spike.Times(sweep, c.threshold), sweep, known)
		o.got = training.After(spike.InForecast(sweep, forecast, c.threshold), sweep, known)
		floats.AddConst(-float64(known)*sweep.Step, o.want)
		floats.AddConst(-float64(known)*sweep.Step, o.got)
		outcomes = append(outcomes, o)
	}
	return new(c.miss(outcomes)), nil
}

// joined puts outcomes one after another.
func joined(outcomes []outcome) (all outcome) {
	for _, o := range outcomes {
		for _, time := range o.want {
			all.want = append(all.want, all.duration+time)
		}
		for _, time := range o.got {
			all.got = append(all.got, all.duration+time)
		}
		all.truth, all.forecast = append(all.truth, o.truth...), append(all.forecast, o.forecast...)
		all.duration += o.duration
	}
	return all
}

func rmse(outcomes []outcome) float64 {
	all := joined(outcomes)
	return score.RMSE(all.truth, all.forecast)
}

func timingError(outcomes []outcome) float64 {
	all := joined(outcomes)
	return 1 - score.Coincidence(all.want, all.got, 4, all.duration)
}

func countError(outcomes []outcome) float64 {
	var want, got []float64
	for _, o := range outcomes {
		want, got = append(want, float64(len(o.want))), append(got, float64(len(o.got)))
	}
	return score.CountError(want, got)
}

// checkBounded runs a model under three times the strongest current of the data, for 10 s at most.
func (c contest) checkBounded(ctx context.Context, fitted *Model) error {
	sweep := c.all[0]
	for _, other := range c.all {
		if slices.Max(other.Current) > slices.Max(sweep.Current) {
			sweep = other
		}
	}
	sweep = sweep.Slice(0, min(sweep.Samples(10_000), sweep.Len()))
	drive := sweep.Stimulus()
	drive.Current = floats.ScaleTo(make([]float64, sweep.Len()), 3, drive.Current)
	_, err := fitted.Forecast(ctx, sweep.Voltage[:training.History(sweep)], drive)
	if errors.As(err, new(*neuron.DivergedError)) {
		return errors.New("it runs away under three times the current")
	}
	return err
}
