package method

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"neurofit/lib/iaf"
	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/model"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// contest is how Auto compares methods on one cell: each is fitted to part of the data, and scored on the rest.
type contest struct {
	all, train, heldOut []recording.Recording
	threshold           float64 // Of spikes, mV.

	protocolText, heldOutText string // For the user.

	candidates []string // The first is the favourite.
	measure    measure
	margin     float64 // By how much another must beat the favourite's error.
}

func newContest(sweeps []recording.Recording) contest {
	c := contest{all: sweeps, threshold: training.Threshold(sweeps)}
	spikes := c.countSpikes(sweeps)
	seconds := 0.0
	for _, sweep := range sweeps {
		seconds += sweep.Duration() / 1000
	}
	areSteps := protocol.AreSteps(sweeps)
	if areSteps {
		c.protocolText = fmt.Sprintf("steps: %d sweep(s) with %d spikes", len(sweeps), spikes)
		c.holdOutSteps()
	} else {
		c.protocolText = fmt.Sprintf("a varying current: %.3g s with %d spikes", seconds, spikes)
		c.holdOutQuarter()
	}

	// A score that rests on n spikes is uncertain by about 1/√n.
	heldOutSpikes := c.countSpikes(c.heldOut)
	noise := 1 / math.Sqrt(float64(max(heldOutSpikes, 1)))
	switch {
	case spikes == 0:
		c.candidates = []string{"passive", "ddf"}
		c.measure, c.margin = byVoltage, 0.1
	case areSteps:
		c.candidates = []string{"iaf", "conductance"}
		c.measure, c.margin = byCountsAndVoltage, noise
	case spikes < iaf.FewSpikes || seconds < 8:
		// iaf learns its threshold from the spikes alone. The maps learn from every sample, and so need less.
		c.candidates = []string{"rmm", "ddf", "iaf"}
		c.measure, c.margin = bySpikeTimes, noise/2
	default:
		c.candidates = []string{"iaf", "rmm", "ddf"}
		c.measure, c.margin = bySpikeTimes, noise/2
	}

	onePartLacksSpikes := spikes > 0 && (c.countSpikes(c.train) == 0 || heldOutSpikes == 0)
	if onePartLacksSpikes || recording.CheckTraining(c.train) != nil {
		c.heldOut, c.heldOutText = nil, "nothing"
	}
	return c
}

// Suited returns the names of the methods that usually do best on such sweeps, the favourite first.
func Suited(sweeps []recording.Recording) []string { return newContest(sweeps).candidates }

func (c contest) countSpikes(sweeps []recording.Recording) (spikes int) {
	for _, sweep := range sweeps {
		spikes += len(spike.Times(sweep, c.threshold))
	}
	return spikes
}

// run scores each candidate on the held-out data, if there are any.
func (c contest) run(ctx context.Context, o model.Options) (model.Choice, error) {
	choice := model.Choice{
		Protocol: c.protocolText,
		HeldOut:  c.heldOutText,
		Measure:  c.measure.name,
		Tried:    make([]model.Entry, len(c.candidates)),
	}
	stage := "trying " + strings.Join(c.candidates, ", ")
	report := func(done int32) {
		o.Progress.Report(progress.Step{Stage: stage, Done: int(done), Total: len(c.candidates)})
	}
	report(0)
	var done atomic.Int32
	err := pool.Each(ctx, o.Workers, len(c.candidates), func(ctx context.Context, i int) error {
		entry := &choice.Tried[i]
		entry.Method = c.candidates[i]
		if len(c.heldOut) == 0 {
			return nil
		}
		m, _ := ByName(entry.Method) // A contest names only methods of the list.
		scores, err := c.try(ctx, m, model.Options{Seed: o.Seed, Workers: o.Workers})
		if err != nil {
			entry.Failure = err.Error()
		} else {
			entry.Scores, entry.Error = &scores, new(c.measure.errorOf(scores))
		}
		report(done.Add(1))
		return ctx.Err()
	})
	return choice, err
}

// try fits a method to the training part, and scores it on the held-out part.
func (c contest) try(ctx context.Context, m model.Method, o model.Options) (model.Scores, error) {
	file, err := m.Fit(ctx, training.Cells(c.train), o)
	if err != nil {
		return model.Scores{}, err
	}
	fitted, err := open(m, file)
	if err != nil {
		return model.Scores{}, err
	}
	outcomes := make([]outcome, len(c.heldOut))
	for k, sweep := range c.heldOut {
		outcomes[k], err = outcomeOf(ctx, fitted, sweep, c.threshold)
		if err != nil {
			return model.Scores{}, err
		}
	}
	return scoresOf(outcomes), nil
}

// ErrTooFew is the error of HeldOutScores for data of which no part can be spared.
var ErrTooFew = errors.New("the data are too few to hold any out")

// HeldOutScores sets aside what Auto would, fits a method to the rest, and scores it on that part.
func HeldOutScores(
	ctx context.Context, m model.Method, sweeps []recording.Recording, o model.Options,
) (model.Scores, error) {
	if err := recording.CheckTraining(sweeps); err != nil {
		return model.Scores{}, err
	}
	c := newContest(sweeps)
	if len(c.heldOut) == 0 {
		return model.Scores{}, ErrTooFew
	}
	return c.try(ctx, m, o)
}

// rank sorts the entries from best to worst. The favourite has a head start of the margin,
// so that the noise of a small test does not unseat it. Entries without a score come last.
func (c contest) rank(entries []model.Entry) (ranked []*model.Entry) {
	adjusted := func(e *model.Entry) float64 {
		switch {
		case e.Error == nil:
			return math.Inf(1)
		case e.Method == c.candidates[0]:
			return *e.Error - c.margin
		}
		return *e.Error
	}
	for i := range entries {
		ranked = append(ranked, &entries[i])
	}
	slices.SortStableFunc(ranked, func(a, b *model.Entry) int { return cmp.Compare(adjusted(a), adjusted(b)) })
	return ranked
}
