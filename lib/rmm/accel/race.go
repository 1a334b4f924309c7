package accel

import (
	"context"
	"errors"
	"slices"
	"time"

	"neurofit/lib/device"
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/fused"
)

const (
	// phaseStart is the seconds that a GPU needs for each phase before its first step counts: to compile it for
	// the race and again for the fit, and a share of opening and checking the card. One compilation takes about 5.
	phaseStart = 20
	// sampleTime is how long steps are timed.
	sampleTime = 200 * time.Millisecond
)

// contender is a core.Contender.
type contender struct {
	fused.Backend
	card device.Device
}

func (c contender) String() string { return c.card.String() }

func (c contender) Race(ctx context.Context, work core.Work) core.Backend {
	onCores := func() (float64, error) {
		return total(work, func(p core.Phase) (float64, error) { return secondsOnCores(ctx, work, p) })
	}
	onCard := func() (float64, error) {
		return total(work, func(p core.Phase) (float64, error) { return c.secondsOnCard(ctx, work.Fits, p) })
	}
	return on(c.card.Race(float64(phaseStart*len(work.Phases)), onCores, onCard))
}

func total(work core.Work, estimate func(core.Phase) (float64, error)) (sum float64, err error) {
	for _, phase := range work.Phases {
		seconds, err := estimate(phase)
		if err != nil {
			return 0, err
		}
		sum += seconds
	}
	return sum, nil
}

func secondsOnCores(ctx context.Context, work core.Work, p core.Phase) (float64, error) {
	engine, err := fused.Backend{}.NewEngine(p.Learner.Layout, work.Workers)
	if err != nil {
		return 0, err
	}
	one := fused.NewTeam(engine, p.Learner)
	defer one.Close()
	began, taken := time.Now(), 0
	for ; taken < len(p.Epoch) && time.Since(began) < sampleTime; taken++ {
		if _, err := one.Train(ctx, [][]core.Step{p.Epoch[taken:][:1]}); err != nil {
			return 0, err
		}
	}
	step := time.Since(began).Seconds() / float64(taken)
	waves := float64(work.Fits) / float64(work.AtOnce)
	return waves * step * float64(len(p.Epoch)*p.Epochs), nil
}

// secondsOnCard counts the start of a team too, since the fit's own has to be compiled again.
func (c contender) secondsOnCard(ctx context.Context, fits int, p core.Phase) (float64, error) {
	began := time.Now()
	copies := slices.Repeat([]*core.Learner{p.Learner}, fits)
	t, err := backend{device: c.card}.open(copies, len(p.Epoch), len(p.Epoch[0].Rows))
	if errors.Is(err, core.ErrOutOfMemory) && fits > 1 { // The fit will split its team likewise.
		half, err := c.secondsOnCard(ctx, (fits+1)/2, p)
		return 2 * half, err
	} else if err != nil {
		return 0, err
	}
	defer t.Close()
	start := time.Since(began).Seconds()

	began = time.Now()
	oneCall := p.Epoch[:t.callSteps(len(p.Epoch))]
	_, err = t.Train(ctx, slices.Repeat([][]core.Step{oneCall}, fits))
	step := time.Since(began).Seconds() / float64(len(oneCall))
	return start + step*float64(len(p.Epoch)*p.Epochs), err
}
