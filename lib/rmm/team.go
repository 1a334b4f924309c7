package rmm

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/fused"
)

// team is members that take their steps together. On a CPU each is alone, and
// has a core. One network cannot fill a GPU, so there a team is all of one pace.
type team struct {
	trainers []*trainer
	workers  int
}

// trainAll trains the members of some fits.
func trainAll(ctx context.Context, trainers []*trainer) error {
	if err := placeAll(ctx, trainers); err != nil {
		return err
	}
	resident := func(t *trainer) bool { _, is := t.backend().(core.Device); return is }
	teams, alone := byPace(trainers, resident)
	workers := pool.Size(trainers[0].settings.Workers)
	for _, members := range teams {
		if err := (team{members, workers}).train(ctx); err != nil {
			return err
		}
	}
	together := max(min(workers, len(alone)), 1)
	return pool.Each(ctx, together, len(alone), func(ctx context.Context, i int) error {
		return team{alone[i : i+1], workers / together}.train(ctx)
	})
}

// byPace groups the members that may join a team, and returns the others apart.
func byPace(trainers []*trainer, joins func(*trainer) bool) (teams [][]*trainer, others []*trainer) {
	var paces []string
	for _, t := range trainers {
		if !joins(t) {
			others = append(others, t)
			continue
		}
		pace := t.pace()
		k := slices.Index(paces, pace)
		if k < 0 {
			k = len(paces)
			paces, teams = append(paces, pace), append(teams, nil)
		}
		teams[k] = append(teams[k], t)
	}
	return teams, others
}

// pace is equal for members whose steps have the same shapes from here to the end.
func (t *trainer) pace() string {
	pace := fmt.Sprint(t.backend(), t.layout.Form(), t.Epoch, t.settings.learnsStarts())
	placed := t.placeStarts()
	for _, st := range t.settings.stages() {
		steps, rows := sizes(t.plan(st, placed.fitting(st.shot)))
		pace += fmt.Sprint(" stage ", st.epochs, st.shot, st.unitGradient, steps, rows)
	}
	return pace
}

// sizes returns the number of an epoch's steps, and of the rows in each.
func sizes(epoch []core.Step) (steps, rows int) {
	if len(epoch) == 0 {
		return 0, 0
	}
	return len(epoch), len(epoch[0].Rows)
}

func (m team) train(ctx context.Context) error {
	for k, t := range m.trainers {
		if err := t.prepare(ctx); err != nil {
			return err
		}
		defer t.release()
		for _, earlier := range m.trainers[:k] { // Settings that are tried on the same data share a table.
			if t.Starts == nil && slices.Equal(t.table, earlier.table) {
				t.table = earlier.table
				break
			}
		}
		t.report("starting", "")
	}
	for index := range m.trainers[0].settings.stages() {
		if err := m.runStage(ctx, index); err != nil {
			return err
		}
	}
	return nil
}

// running reports whether any member has epochs left in a stage.
func (m team) running(st stage) bool {
	end := st.first + st.epochs
	return slices.ContainsFunc(m.trainers, func(t *trainer) bool { return t.Stopped == "" && t.Epoch < end })
}

// runStage splits the team if its device cannot hold it.
func (m team) runStage(ctx context.Context, index int) error {
	stages, rows := make([]stage, len(m.trainers)), make([][]int32, len(m.trainers))
	for k, t := range m.trainers {
		stages[k] = t.settings.stages()[index]
		rows[k] = t.starts.fitting(stages[k].shot)
	}
	if !m.running(stages[0]) {
		return nil
	}
	learners, err := m.open(stages, rows[0])
	if errors.Is(err, core.ErrOutOfMemory) && len(m.trainers) > 1 {
		half := len(m.trainers) / 2
		first, second := team{m.trainers[:half], m.workers}, team{m.trainers[half:], m.workers}
		if err := first.runStage(ctx, index); err != nil {
			return err
		}
		return second.runStage(ctx, index)
	}
	if err != nil {
		return err
	}
	defer learners.Close()
	for m.running(stages[0]) {
		if err := m.runEpoch(ctx, learners, stages, rows); err != nil {
			return err
		}
	}
	return learners.Fetch(false)
}

func (m team) open(stages []stage, firstRows []int32) (core.Team, error) {
	var learners []*core.Learner
	for k, t := range m.trainers {
		learners = append(learners, t.learner(stages[k]))
	}
	first := m.trainers[0]
	if device, resident := first.backend().(core.Device); resident {
		steps, rows := sizes(first.plan(stages[0], firstRows))
		if steps == 0 {
			return idle{}, nil
		}
		return device.NewTeam(learners, steps, rows)
	}
	engine, err := first.backend().NewEngine(first.layout, m.workers)
	return fused.NewTeam(engine, learners[0]), err
}

func (m team) runEpoch(ctx context.Context, learners core.Team, stages []stage, rows [][]int32) error {
	steps := make([][]core.Step, len(m.trainers))
	err := pool.Each(ctx, m.workers, len(m.trainers), func(_ context.Context, k int) error {
		steps[k] = m.trainers[k].plan(stages[k], rows[k])
		return nil
	})
	if err != nil {
		return err
	}
	due, saved := false, false
	for _, t := range m.trainers {
		due = due || t.snapshotDue()
		saved = saved || t.checkpoint != nil
	}
	losses, err := learners.Train(ctx, steps)
	if err == nil && due {
		err = learners.Fetch(saved)
	}
	if err != nil {
		return err
	}
	return pool.Each(ctx, m.workers, len(m.trainers), func(ctx context.Context, k int) error {
		return m.trainers[k].endEpoch(ctx, stages[k], losses[k])
	})
}

// idle is the team of a stage that has no steps.
type idle struct{}

func (idle) Train(_ context.Context, steps [][]core.Step) ([][]float64, error) {
	return make([][]float64, len(steps)), nil
}
func (idle) Fetch(bool) error { return nil }
func (idle) Close()           {}
