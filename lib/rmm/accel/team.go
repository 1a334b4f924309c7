package accel

import (
	"context"
	"fmt"
	"slices"

	"neurofit/lib/internal/engine/mlx"
	"neurofit/lib/rmm/internal/core"
)

const (
	// callSamples bounds each learner's work in one call, which cannot be interrupted.
	callSamples = 2_000_000
	// leastPiece is where halving a piece stops saving memory.
	leastPiece = 32
)

// team keeps its learners on a device. A call takes many steps. It uploads only
// which rows they use and their rates, and downloads only their losses.
type team struct {
	plan
	client  *mlx.Client
	members []*core.Learner
	memory  memory[mlx.Array]
	// By learner, its first row in the memory's table and in its signals.
	firstRows, firstSamples []int32
}

// newTeam cuts each batch into equal pieces of about pieceRows, or leaves it whole if that is 0.
func newTeam(client *mlx.Client, members []*core.Learner, steps, batch, pieceRows int) (*team, error) {
	first := members[0]
	p := plan{
		learners:     len(members),
		batch:        batch,
		piece:        batch,
		learnsStarts: first.LearnsStarts(),
		unitGradient: first.UnitGradient,
		regulariser:  first.Regulariser,
	}
	if first.Shots != nil {
		p.shot = first.Shots.Steps
	}
	stepSamples := batch * max(p.shot, 1)
	p.steps = min(steps, max(callSamples/stepSamples, 1))
	if pieceRows > 0 {
		pieces := (batch + pieceRows - 1) / pieceRows
		p.piece = (batch + pieces - 1) / pieces
	}
	t := &team{plan: p, client: client, members: members}
	err := t.explain(mlx.Try(t.upload))
	if err == nil { // A call without steps compiles the program, and finds out whether it fits.
		_, err = t.call(make([][]core.Step, len(members)))
	}
	if err != nil {
		t.Close()
		return nil, err
	}
	return t, nil
}

func (t *team) explain(err error) error {
	switch {
	case mlx.OutOfMemory(err):
		return fmt.Errorf("%w; thin the data, or choose device cpu (%w)", core.ErrOutOfMemory, err)
	case err != nil:
		return fmt.Errorf("GoMLX: %w", err)
	}
	return nil
}

func (t *team) Close() { mlx.Free(mlx.Values(t.memory.all(t.plan))...) }

func (t *team) Train(ctx context.Context, steps [][]core.Step) ([][]float64, error) {
	losses := make([][]float64, t.learners)
	for from, total := 0, len(steps[0]); from < total; from += t.steps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		count := min(t.steps, total-from)
		some := make([][]core.Step, t.learners)
		for k := range some {
			some[k] = steps[k][from:][:count]
		}
		taken, err := t.call(some)
		if err != nil {
			return nil, err
		}
		for i, loss := range taken[:count*t.learners] {
			losses[i%t.learners] = append(losses[i%t.learners], float64(loss))
		}
	}
	return losses, nil
}

// call returns the losses by step and learner. While the device runs out of
// memory, it halves the piece and tries again.
func (t *team) call(steps [][]core.Step) ([]float32, error) {
	losses := make([]float32, t.steps*t.learners)
	for {
		err := mlx.Try(func() { t.run(steps, losses) })
		if !mlx.OutOfMemory(err) || t.piece <= leastPiece {
			return losses, t.explain(err)
		}
		t.piece = (t.piece + 1) / 2
	}
}

// run leaves the memory as it was if it fails.
func (t *team) run(steps [][]core.Step, losses []float32) {
	var o orders[mlx.Array]
	var spent []mlx.Array
	defer func() { mlx.Free(append(spent, mlx.Values(o.all())...)...) }()
	t.order(&o, steps)

	layout := t.members[0].Layout
	inputs := mlx.Values(slices.Concat(t.memory.all(t.plan), o.all()))
	name := fmt.Sprint("rmm ", t.plan, layout.Form()) // Programs of one name are compiled once.
	results := t.client.Run(name, inputs, func(in []node) []node { return t.program(layout, in) })
	spent = results
	results[0].Read(losses)

	changing := t.memory.changing(t.plan)
	spent = append(mlx.Values(changing), results[0])
	mlx.Assign(changing, results[1:])
}

// order uploads some steps. A batch is padded with its last row.
func (t *team) order(o *orders[mlx.Array], steps [][]core.Step) {
	kinds, padded := 1+min(t.shot, 1), t.padded()
	places := make([]int32, t.steps*kinds*t.learners*padded)
	allRates := make([]float32, t.steps*t.learners*rates)
	for k, learner := range t.members {
		for s, step := range steps[k] {
			copy(allRates[(s*t.learners+k)*rates:], []float32{
				weightSize:  step.Weights.Size,
				weightFloor: step.Weights.Floor,
				startSize:   step.Starts.Size,
				startFloor:  step.Starts.Floor,
				keep:        step.Keep,
			})
			list := func(kind int) []int32 { return places[((s*kinds+kind)*t.learners+k)*padded:][:padded] }
			tableRows, samples := list(0), list(kinds-1)
			for i := range padded {
				row := step.Rows[min(i, t.batch-1)]
				tableRows[i] = t.firstRows[k] + row
				if t.shot > 0 {
					samples[i] = t.firstSamples[k] + learner.Shots.Times[row]
				}
			}
		}
	}
	o.count = mlx.Upload(t.client, []int32{int32(len(steps[0]))})
	o.places = mlx.Upload(t.client, places, t.steps, kinds, t.learners, padded)
	o.rates = mlx.Upload(t.client, allRates, t.steps, t.learners, rates)
}
