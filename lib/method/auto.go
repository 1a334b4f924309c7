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

	"neurofit/lib/internal/pool"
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
	for _, entry := range c.rank(choice.Tried) {
		m, _ := ByName(entry.Method) // A contest names only methods of the list.
		file, err := m.Fit(ctx, circuits, o)
		if err == nil {
			err = c.checkBounded(ctx, m, file)
		}
		if ctx.Err() != nil {
			return model.File{}, ctx.Err()
		} else if err == nil {
			choice.Reason = c.reason(*entry, choice.Tried)
			if file.Choice = &choice; entry.Error != nil && *entry.Error > c.poor {
				file.Warnings = append(file.Warnings, fmt.Sprintf("even the chosen method forecasts the held-out data poorly (%s is %.2f); "+
					"check the channels with `neurofit info`, or record more", c.measure, *entry.Error))
			}
			return file, nil
		}
		entry.Failure, failures = "on all the data: "+err.Error(), append(failures, fmt.Errorf("%s: %w", m.Name, err))
	}
	return model.File{}, errors.Join(failures...)
}

// run scores each candidate on the held-out data, if there are any.
func (c contest) run(ctx context.Context, o model.Options) (model.Choice, error) {
	choice := model.Choice{Protocol: c.protocol, HeldOut: c.heldOutText, Measure: c.measure, Tried: make([]model.Entry, len(c.candidates))}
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
	case chosen.Error == nil:
		return "the data are too few to compare methods, and it is the first that suits such a protocol and can be fitted"
	case beaten:
		return fmt.Sprintf("it usually does best on such a protocol, and no other beats it by %.2g, which is the noise of this test", c.margin)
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
