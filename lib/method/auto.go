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

	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/model"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// Auto returns the method that tries those which suit the protocol, chooses on
// held-out training data, and fits its choice to all of it. It is not one of All:
// its file is that of the chosen method, with the reason in Choice.
func Auto() model.Method {
	reopen := func(file model.File) (model.Opened, error) {
		m, err := ByName(file.Method)
		if err != nil {
			return model.Opened{}, err
		}
		return m.Open(file)
	}
	return model.Method{Name: "auto", Summary: "Choose the method from the data; start here", Fit: fitAuto, Open: reopen}
}

func fitAuto(ctx context.Context, circuits []recording.Circuit, o model.Options) (model.File, error) {
	c := newContest(slices.Concat(circuits...))
	choice, err := c.run(ctx, o)
	if err != nil {
		return model.File{}, err
	}
	var failures []error
	var poor *finalist // The one that fires most, of those that fire too little.
	for _, entry := range c.rank(choice.Tried) {
		f, err := c.finish(ctx, entry, o)
		switch {
		case ctx.Err() != nil:
			return model.File{}, ctx.Err()
		case err != nil:
			entry.Failure, failures = "on all the data: "+err.Error(), append(failures, fmt.Errorf("%s: %w", entry.Method, err))
		case f.share >= leastShare:
			return c.declare(f, choice), nil
		default:
			entry.Failure = fmt.Sprintf("on all the data it gives %.0f%% of its own training spikes", 100*f.share)
			if poor == nil || f.share > poor.share {
				poor = &f
			}
		}
	}
	if poor == nil {
		return model.File{}, errors.Join(failures...)
	}
	return c.declare(*poor, choice), nil
}

// leastShare of its training spikes must a model give, or the next candidate is tried.
const leastShare = 0.5

// finalist is a candidate that was fitted to all the data.
type finalist struct {
	entry *model.Entry
	file  model.File
	share float64 // See training.Firing.Share.
}

func (c contest) finish(ctx context.Context, entry *model.Entry, o model.Options) (f finalist, err error) {
	m, _ := ByName(entry.Method) // A contest names only methods of the list.
	f.entry = entry
	if f.file, err = m.Fit(ctx, training.Cells(c.all), o); err != nil {
		return f, err
	}
	fitted, err := open(m, f.file)
	if err != nil {
		return f, err
	}
	if err := c.checkBounded(ctx, fitted); err != nil {
		return f, err
	}
	firing, err := training.CheckFiring(ctx, fitted.Predict, training.Cells(c.all))
	f.share = firing.Share()
	return f, err
}

// declare returns the winner's file, with the reason.
func (c contest) declare(f finalist, choice model.Choice) model.File {
	choice.Reason, f.file.Choice = c.reason(*f.entry, choice.Tried), &choice
	if f.entry.Error != nil && *f.entry.Error > c.poor {
		f.file.Warnings = append(f.file.Warnings, fmt.Sprintf("even the chosen method forecasts the held-out data poorly (%s is %.2f); "+
			"check the channels with `neurofit info`, or record more", c.measure, *f.entry.Error))
	}
	return f.file
}

// run scores each candidate on the held-out data, if there are any.
func (c contest) run(ctx context.Context, o model.Options) (model.Choice, error) {
	choice := model.Choice{Protocol: c.design, HeldOut: c.heldOutText, Measure: c.measure, Tried: make([]model.Entry, len(c.candidates))}
	var done atomic.Int32
	report := func(n int32) {
		o.Progress.Report(progress.Step{Stage: "trying " + strings.Join(c.candidates, ", "), Done: int(n), Total: len(c.candidates)})
	}
	report(0)
	err := pool.Each(ctx, o.Workers, len(c.candidates), func(ctx context.Context, i int) error {
		entry := &choice.Tried[i]
		if entry.Method = c.candidates[i]; len(c.heldOut) == 0 {
			return nil
		}
		m, _ := ByName(entry.Method)
		file, err := m.Fit(ctx, training.Cells(c.train), model.Options{Seed: o.Seed, Workers: o.Workers})
		if err == nil {
			entry.Error, err = c.score(ctx, m, file)
		}
		if report(done.Add(1)); err != nil {
			entry.Failure = err.Error()
		}
		return ctx.Err()
	})
	return choice, err
}

// rank puts the entries in the order in which they are fitted to all the data, until one succeeds.
// The first candidate is the favourite, which another must beat by more than the held-out data's noise.
func (c contest) rank(entries []model.Entry) (ranked []*model.Entry) {
	handicapped := func(e *model.Entry) float64 {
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
	slices.SortStableFunc(ranked, func(a, b *model.Entry) int { return cmp.Compare(handicapped(a), handicapped(b)) })
	return ranked
}

func (c contest) reason(chosen model.Entry, all []model.Entry) string {
	beaten := slices.ContainsFunc(all, func(e model.Entry) bool {
		return e.Failure == "" && e.Error != nil && chosen.Error != nil && *e.Error < *chosen.Error
	})
	switch {
	case chosen.Failure != "":
		return "no method fires as the cell does, and it comes nearest"
	case chosen.Error == nil:
		return "the data are too few to compare methods, and it is the first that suits such a protocol and can be fitted"
	case beaten:
		return fmt.Sprintf("it usually does best on such a protocol, and no other beats it by %.2g, which is the noise of this test", c.margin)
	}
	if slices.ContainsFunc(all, func(e model.Entry) bool { return e.Failure != "" }) {
		return "it has the least error on the held-out data, of those that did not fail"
	}
	return "it has the least error on the held-out data"
}

func choiceFacts(file model.File) []model.Fact {
	var about model.Opened
	c := file.Choice
	if c == nil {
		return nil
	}
	about.Add("protocol", c.Protocol)
	about.Add("held out", c.HeldOut)
	for _, e := range c.Tried {
		if e.Failure != "" {
			about.Add("tried", e.Method+", which failed: "+e.Failure)
		} else if e.Error != nil {
			about.Add("tried", fmt.Sprintf("%s: %s is %.2f", e.Method, c.Measure, *e.Error))
		}
	}
	about.Add("chose", file.Method+", because "+c.Reason)
	return about.Facts
}
