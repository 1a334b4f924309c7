package coretest

import (
	"slices"

	"neurofit/lib/rmm/internal/core"
)

// Learner returns one that starts from the problem's weights, taken as raw values of every kind.
func (p Problem) Learner() *core.Learner {
	n := len(p.Weights)
	parameters := &core.Parameters{Layout: p.Layout}
	for i := range n {
		parameters.Scale = append(parameters.Scale, 0.5+float32(i%4)/4)
		parameters.Positive = append(parameters.Positive, i%3 == 0)
		parameters.Decays = append(parameters.Decays, i%2 == 0)
	}
	l := &core.Learner{
		Parameters:   parameters,
		Table:        p.Batch.Table,
		Shots:        p.Batch.Shots,
		Units:        make([]float32, p.Layout.Width),
		Regulariser:  1e-4, // Large enough to show in a comparison.
		Raw:          slices.Clone(p.Weights),
		Moments:      core.NewMoments(n),
		StartMoments: core.NewMoments(len(p.Batch.Table)),
	}
	for _, column := range StateColumns(p.Layout) {
		l.Units[column] = 0.5
	}
	return l
}

// Steps returns so many steps, each over all the rows of a problem but from another first one.
func Steps(count, rows int) (steps []core.Step) {
	for k := range count {
		step := core.Step{Weights: core.NewAdamStep(0.01, k+1), Starts: core.NewAdamStep(0.02, k+1), Keep: 0.99}
		for i := range rows {
			step.Rows = append(step.Rows, int32((i+5*k)%rows))
		}
		steps = append(steps, step)
	}
	return steps
}
