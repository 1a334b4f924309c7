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
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// contest is how Auto compares methods on one cell.
type contest struct {
	all, train, heldOut   []recording.Recording
	threshold             float64 // Of spikes, mV.
	protocol, heldOutText string
	candidates            []string
	measure               string
	miss                  func(truths, forecasts [][]float64) float64 // By held-out sweep, after the history.
	margin                float64
	poor                  float64 // The miss above which no method deserves trust.
}

func newContest(sweeps []recording.Recording) contest {
	c := contest{all: sweeps, threshold: training.Threshold(sweeps)}
	spikes, seconds := c.count(sweeps...), 0.0
	for _, sweep := range sweeps {
		seconds += sweep.Duration() / 1000
	}
	steps := training.AreSteps(sweeps)
	if steps {
		c.protocol = fmt.Sprintf("steps: %d sweep(s) with %d spikes", len(sweeps), spikes)
		c.holdOutSteps()
	} else {
		c.protocol = fmt.Sprintf("a varying current: %.3g s with %d spikes", seconds, spikes)
		c.holdOutQuarter()
	}
	noise := 1 / math.Sqrt(float64(max(c.count(c.heldOut...), 1)))
	switch {
	case spikes == 0:
		c.candidates, c.measure, c.miss, c.margin = []string{"passive", "ddf"}, "RMSE (mV)", rmse, 0.1
		c.poor = 5
	case steps:
		c.candidates, c.measure, c.miss, c.margin = []string{"iaf", "conductance"}, "count error", c.countError, noise
		c.poor = 0.3
	default:
		c.candidates, c.measure, c.miss, c.margin = []string{"iaf", "rmm", "ddf"}, "1 − coincidence at ±4 ms", c.timingError, noise/2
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

func (c contest) count(sweeps ...recording.Recording) (spikes int) {
	for _, sweep := range sweeps {
		spikes += len(spike.Crossings(sweep.Voltage, sweep.Step, c.threshold))
	}
	return spikes
}

// holdOutSteps takes every third level, counted down from the one below the strongest.
func (c *contest) holdOutSteps() {
	for k, level := range training.Levels(c.all) {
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

// history returns the voltage that starts a forecast: 100 ms, or a tenth of a short sweep.
func history(sweep recording.Recording) []float64 {
	return sweep.Voltage[:max(min(sweep.Samples(100), sweep.Len()/10), 1)]
}

func (c contest) score(ctx context.Context, m model.Method, file model.File) (*float64, error) {
	fitted, err := open(m, file)
	if err != nil {
		return nil, err
	}
	var truths, forecasts [][]float64
	for _, sweep := range c.heldOut {
		known := history(sweep)
		forecast, err := fitted.Forecast(ctx, known, sweep.Stimulus())
		if err != nil {
			return nil, err
		}
		truths, forecasts = append(truths, sweep.Voltage[len(known):]), append(forecasts, forecast[len(known):])
	}
	return new(c.miss(truths, forecasts)), nil
}

func rmse(truths, forecasts [][]float64) float64 {
	return score.RMSE(slices.Concat(truths...), slices.Concat(forecasts...))
}

func (c contest) timingError(truths, forecasts [][]float64) float64 {
	return 1 - score.Summarize(slices.Concat(truths...), slices.Concat(forecasts...), c.heldOut[0].Step, c.threshold).Coincidence4
}

func (c contest) countError(truths, forecasts [][]float64) float64 {
	counts := func(traces [][]float64) (all []float64) {
		for k, trace := range traces {
			all = append(all, float64(len(spike.Crossings(trace, c.heldOut[k].Step, c.threshold))))
		}
		return all
	}
	return score.CountError(counts(truths), counts(forecasts))
}

// checkBounded runs a model under three times the strongest current of the data, for 10 s at most.
func (c contest) checkBounded(ctx context.Context, m model.Method, file model.File) error {
	fitted, err := open(m, file)
	if err != nil {
		return err
	}
	sweep := c.all[0]
	for _, other := range c.all {
		if slices.Max(other.Current) > slices.Max(sweep.Current) {
			sweep = other
		}
	}
	sweep = sweep.Slice(0, min(sweep.Samples(10_000), sweep.Len()))
	drive := sweep.Stimulus()
	drive.Current = floats.ScaleTo(make([]float64, sweep.Len()), 3, drive.Current)
	if _, err = fitted.Forecast(ctx, history(sweep), drive); errors.As(err, new(*model.DivergedError)) {
		return errors.New("it runs away under three times the current")
	}
	return err
}
