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
func newTeam(client *mlx.Client, card bool, members []*core.Learner, batch, pieceRows int) (*team, error) {
	first := members[0]
	p := plan{
		learners:     len(members),
		batch:        batch,
		piece:        batch,
		learnsStarts: first.LearnsStarts(),
		unitGradient: first.UnitGradient,
		card:         card,
	}
	if first.Shots != nil {
		p.shot = first.Shots.Steps
	}
	if pieceRows > 0 {
		pieces := (batch + pieceRows - 1) / pieceRows
		p.piece = (batch + pieces - 1) / pieces
	}
	t := &team{plan: p, client: client, members: members}
	if err := t.explain(mlx.Try(t.upload)); err != nil {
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

// callSteps returns how many of an epoch's steps a call takes. Each count is a program of its own,
// so the calls are as equal as they can be.
func (t *team) callSteps(epoch int) int {
	most := max(callSamples/(t.batch*max(t.shot, 1)), 1)
	calls := (epoch + most - 1) / most
	return (epoch + calls - 1) / calls
}

// rehearse makes an epoch's first call, and keeps nothing of it. That compiles the program, and shows whether it fits.
func (t *team) rehearse(epoch int) error {
	idle := slices.Repeat([]core.Step{{Rows: make([]int32, t.batch)}}, t.callSteps(epoch))
	for row := range idle[0].Rows {
		idle[0].Rows[row] = int32(row)
	}
	_, err := t.call(slices.Repeat([][]core.Step{idle}, t.learners), false)
	return err
}

func (t *team) Train(ctx context.Context, steps [][]core.Step) ([][]float64, error) {
	losses, total := make([][]float64, t.learners), len(steps[0])
	for from := 0; from < total; from += t.callSteps(total) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		count := min(t.callSteps(total), total-from)
		some := make([][]core.Step, t.learners)
		for k := range some {
			some[k] = steps[k][from:][:count]
		}
		taken, err := t.call(some, true)
		if err != nil {
			return nil, err
		}
		for i, loss := range taken {
			losses[i%t.learners] = append(losses[i%t.learners], float64(loss))
		}
	}
	return losses, nil
}

// call returns the losses by step and learner. While the device runs out of
// memory, it halves the piece and tries again.
func (t *team) call(steps [][]core.Step, kept bool) ([]float32, error) {
	t.steps = len(steps[0])
	losses := make([]float32, t.steps*t.learners)
	for {
		err := mlx.Try(func() { t.run(steps, losses, kept) })
		if !mlx.OutOfMemory(err) || t.piece <= leastPiece {
			return losses, t.explain(err)
		}
		t.piece = (t.piece + 1) / 2
	}
}

// run leaves the memory as it was if it fails, or if the steps are not to be kept.
func (t *team) run(steps [][]core.Step, losses []float32, kept bool) {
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
	if !kept {
		return
	}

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
	o.places = mlx.Upload(t.client, places, t.steps, kinds, t.learners, padded)
	o.rates = mlx.Upload(t.client, allRates, t.steps, t.learners, rates)
}
