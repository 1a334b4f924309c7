package rpda

// This is the paper's use of the method (its Table III). The parameters of overlapping windows differ, but their
// currents agree, and the spread of those says how well the data determine them.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// Sliding says which windows FitCurrents fits. The zero value chooses them from the data.
type Sliding struct {
	Count  int     // 0 means 11.
	Length float64 // ms. 0 means 400 ms at 50 kHz and 1 s at 20 kHz or less, or two thirds of a shorter sweep.
	Shift  float64 // From one to the next, ms. 0 makes the last begin in the middle of the first.
}

// Currents is what sliding windows make of a cell's ionic currents.
type Currents struct {
	Windows  []WindowFit      `json:"windows"`
	Spikes   []float64        `json:"spikes_ms"` // Those in all the windows that converged.
	Shown    float64          `json:"shown_ms"`  // The one of which the envelopes are. They begin SpikeLead before it.
	Step     float64          `json:"step_ms"`   // Of the envelopes.
	Channels []ChannelCurrent `json:"channels"`
	Warnings []string         `json:"warnings,omitempty"`
}

// WindowFit says how the fit of one window went.
type WindowFit struct {
	From      float64  `json:"from_ms"`
	To        float64  `json:"to_ms"`
	RMSE      *float64 `json:"rms_mV"` // Of its free run; nil if the search found no model.
	Converged bool     `json:"converged"`
	Why       string   `json:"why,omitempty"` // If it did not.
}

// ChannelCurrent is one channel's current during a spike.
type ChannelCurrent struct {
	Channel string `json:"channel"`
	// Charges holds the charge per spike of each window that converged, in nC/cm².
	Charges   []float64 `json:"charges"`
	Mean      float64   `json:"mean"`
	Deviation float64   `json:"sd"`
	// Low and High are the envelope of those windows' currents during one spike, in µA/cm².
	Low  []float64 `json:"low"`
	High []float64 `json:"high"`
}

// Converged counts the windows that did.
func (c Currents) Converged() (count int) {
	for _, w := range c.Windows {
		if w.Converged {
			count++
		}
	}
	return count
}

const fewestWindows = 3

// FitCurrents fits sliding windows of a sweep, each on its own. If fewer than half of them converge,
// or fewer than three, it returns only the windows, and an error that matches ErrPoorFit.
func FitCurrents(ctx context.Context, sweep recording.Recording, sliding Sliding, settings Settings) (Currents, error) {
	windows, err := sliding.cut(sweep)
	if err != nil {
		return Currents{}, err
	}
	threshold := training.Threshold(windows)
	isInLast := func(time float64) bool { return windows[0].Start+time > windows[len(windows)-1].Start }
	if !slices.ContainsFunc(spike.Times(windows[0], threshold), isInLast) {
		return Currents{}, errNoSharedSpike(sweep)
	}
	models, reports, err := fitOrLose(ctx, windows, settings)
	if err != nil {
		return Currents{}, err
	}
	c := Currents{Windows: judgeWindows(windows, models, reports), Step: sweep.Step}
	if needed := max(fewestWindows, (len(windows)+1)/2); c.Converged() < needed {
		const format = "%s: %w: %d of %d windows converged, and %d are needed, so there are no charges; " +
			"they take a model with this cell's channels, and %d spikes or more in a window"
		return c, fmt.Errorf(format, sweep.Name, ErrPoorFit, c.Converged(), len(windows), needed, fewestSpikes)
	}
	var runs []Reconstruction
	var kept []Report
	var described compartment.Description
	for k, w := range c.Windows {
		if !w.Converged {
			continue
		}
		run, err := models[k].Reconstruct(ctx, windows[k])
		if err != nil {
			return c, err
		}
		runs, kept, described = append(runs, run), append(kept, reports[k]), models[k].Description
	}
	c.Warnings = doubtsOf(kept, described, windows)
	spikes := sharedSpikes(sweep, runs, threshold)
	if spikes == nil {
		return c, errNoSharedSpike(sweep)
	}
	if err := c.measure(runs, spikes); err != nil {
		return c, fmt.Errorf("%s: %w", sweep.Name, err)
	}
	return c, nil
}

func errNoSharedSpike(sweep recording.Recording) error {
	const format = "%s: no spike lies in all the windows; choose a stretch with spikes, or a shorter shift"
	return fmt.Errorf(format, sweep.Name)
}

// cut lays the windows over the most varied part of the sweep.
func (s Sliding) cut(sweep recording.Recording) ([]recording.Recording, error) {
	const usualCount, usualNodes, mostCount = 11, 20_000, 1000
	if err := recording.CheckTraining([]recording.Recording{sweep}); err != nil {
		return nil, err
	}
	count := cmp.Or(s.Count, usualCount)
	if count < fewestWindows || count > mostCount {
		return nil, fmt.Errorf("there cannot be %d windows; give %d to %d", count, fewestWindows, mostCount)
	}
	shifts := float64(count - 1)
	usual := float64(usualNodes/coarsestStride(sweep.Step)) * sweep.Step
	room := sweep.Duration() * 2 / 3
	if s.Shift > 0 {
		room = sweep.Duration() - shifts*s.Shift
	}
	length := cmp.Or(s.Length, min(usual, room))
	shift := cmp.Or(s.Shift, min(length/2, sweep.Duration()-length)/shifts)
	if !(length > 0 && shift > 0) {
		const format = "%s lasts %g ms, which does not hold %d windows of that length and shift; shorten them"
		return nil, fmt.Errorf(format, sweep.Name, sweep.Duration(), count)
	}
	span := length + shifts*shift
	if span < sweep.Duration() {
		sweep = training.MostVaried(sweep, sweep.Samples(span)+2)
	}
	return SlidingWindows(sweep, length, shift, count)
}

// fitOrLose is FitWindows, but a window whose search is lost has no model, and does not stop the others.
func fitOrLose(ctx context.Context, windows []recording.Recording, settings Settings) (Ensemble, []Report, error) {
	settings.Samples = AllSamples
	return fitEach(ctx, "fitting windows", len(windows), settings,
		func(ctx context.Context, k int, own Settings) (*Model, Report, error) {
			fitted, report, err := Fit(ctx, windows[k:k+1], own)
			if errors.Is(err, ErrLost) {
				return nil, Report{}, nil
			}
			return fitted, report, err
		})
}

// judgeWindows says which have converged. No model is quite a cell's, so a window need not reach the noise. But it
// must then be within FarthestMisfit, and have the spikes to show it, since almost any model can follow one or two.
// One that is twice as far off as the best has ended in a false minimum.
func judgeWindows(windows []recording.Recording, models Ensemble, reports []Report) []WindowFit {
	best := math.Inf(1)
	for k, r := range reports {
		if models[k] != nil {
			best = min(best, r.RMSE)
		}
	}
	fits := make([]WindowFit, len(windows))
	for k, w := range windows {
		fits[k] = WindowFit{From: w.Start, To: w.Time(w.Len() - 1)}
		r := reports[k]
		switch {
		case models[k] == nil:
			fits[k].Why = "the search found no model"
			continue
		case r.Converged:
		case !(r.Misfit() <= FarthestMisfit):
			fits[k].Why = "too far from the data"
		case r.Spikes < fewestSpikes:
			fits[k].Why = fmt.Sprintf("above the noise, with only %d spike(s)", r.Spikes)
		case r.RMSE > 2*best:
			fits[k].Why = "over twice as far as the best"
		}
		fits[k].RMSE, fits[k].Converged = &r.RMSE, fits[k].Why == ""
	}
	return fits
}

// doubtsOf lists what the spread of the converged windows does not show.
func doubtsOf(reports []Report, d compartment.Description, windows []recording.Recording) []string {
	fewest := slices.MinFunc(reports, func(a, b Report) int { return cmp.Compare(a.Spikes, b.Spikes) })
	doubts := dataWarnings(d, windows, fewest.Spikes)
	if best := slices.MinFunc(reports, func(a, b Report) int { return cmp.Compare(a.RMSE, b.RMSE) }); !best.Converged {
		const inexact = "model %s misses the data by %.2g mV beyond their noise, so it is not quite this cell's; " +
			"that shifts the charges of all windows alike, and their spread does not show it"
		doubts = append(doubts, fmt.Sprintf(inexact, d.Name, best.Misfit()))
	}
	return doubts
}

// The stretch over which a spike's charge is summed, in ms. It ends sooner if the next spike's begins.
const (
	SpikeLead = 2 // Before its rise.
	SpikeTail = 8 // After it.
)

// sharedSpikes returns those that lie in every run.
func sharedSpikes(sweep recording.Recording, runs []Reconstruction, threshold float64) (shared []Spike) {
	from, to := math.Inf(-1), math.Inf(1)
	for _, run := range runs {
		from = max(from, run.Recording.Start)
		to = min(to, run.Recording.Start+run.Recording.Duration())
	}
	times := spike.Times(sweep, threshold)
	for k, time := range times {
		s := Spike{Time: sweep.Start + time, Threshold: threshold, Before: SpikeLead, After: SpikeTail}
		if k+1 < len(times) {
			s.After = min(s.After, times[k+1]-time-SpikeLead)
		}
		if s.Time-s.Before-spikeSlack > from && s.Time+s.After+spikeSlack+sweep.Step < to {
			shared = append(shared, s)
		}
	}
	return shared
}

// measure fills in each channel's current during the spikes. The envelopes are of the first that has the longest tail.
func (c *Currents) measure(runs []Reconstruction, spikes []Spike) error {
	c.Shown = slices.MaxFunc(spikes, func(a, b Spike) int { return cmp.Compare(a.After, b.After) }).Time
	for _, s := range spikes {
		c.Spikes = append(c.Spikes, s.Time)
	}
	var channels []ChannelCurrent
	for _, series := range runs[0].Currents {
		channel := ChannelCurrent{Channel: series.Name, Charges: make([]float64, len(runs))}
		for _, s := range spikes {
			during, err := s.During(runs, series.Name)
			if err != nil || during.Missed > 0 {
				const format = "%w: a window misses the spike at %.6g ms, so there are no charges"
				return fmt.Errorf(format, ErrPoorFit, s.Time)
			}
			floats.AddScaled(channel.Charges, 1/float64(len(spikes)), during.Charges)
			if s.Time == c.Shown {
				channel.Low, channel.High = during.Low, during.High
			}
		}
		channel.Mean, channel.Deviation = stat.MeanStdDev(channel.Charges, nil)
		channels = append(channels, channel)
	}
	const widest = 1.5 // Ratio of the highest to the lowest charge of the main channel.
	main := slices.MaxFunc(channels, func(a, b ChannelCurrent) int { return cmp.Compare(a.Mean, b.Mean) })
	if low, high := slices.Min(main.Charges), slices.Max(main.Charges); !(high <= widest*low) {
		const format = "the data do not determine the currents: " +
			"windows that fit differ %.2g-fold in the charge of %s, " +
			"so there are no charges; use a richer current, longer windows or fewer channels"
		return fmt.Errorf(format, high/low, main.Channel)
	}
	c.Channels = channels
	return nil
}
