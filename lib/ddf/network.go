package ddf

import (
	"context"
	"errors"
	"fmt"

	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
)

// Node is one DDF neuron of a network. Nodes may share a Model.
type Node struct {
	Model   *Model
	History []float64          // The first voltages, as for Model.Forecast.
	Drive   recording.Stimulus // The zero value injects nothing.
}

// ForecastNetwork runs connected DDF neurons (sections 8 and 9), and returns
// each one's voltage. Coupling currents enter a cell as its injected current
// does, by the trapezoid rule. The models must share a step and a unit, the
// histories a length, and the drives a time grid.
func ForecastNetwork(ctx context.Context, nodes []Node, wiring neuron.Wiring) ([][]float64, error) {
	grid, err := checkNodes(nodes)
	if err := errors.Join(err, wiring.Check(len(nodes))); err != nil {
		return nil, err
	}
	first := nodes[0].Model
	samples := len(first.resample(grid.Current, grid.Step))
	silence := make([]float64, samples)
	voltages := make([][]float64, len(nodes))
	currents := make([][]float64, len(nodes))
	for i, node := range nodes {
		history := first.resample(node.History, grid.Step)
		voltages[i] = append(make([]float64, 0, samples), history...)
		currents[i] = silence
		if node.Drive.Current != nil {
			currents[i] = first.resample(node.Drive.Current, grid.Step)
		}
	}
	net := newNetwork(nodes, voltages, wiring)
	for n := len(voltages[0]); n < samples; n++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for i, v := range net.advance(currents, n) {
			if neuron.Diverged(v) {
				diverged := &neuron.DivergedError{Time: float64(n) * first.Step, Voltage: v}
				return nil, fmt.Errorf("cell %d: %w", i, diverged)
			}
			voltages[i] = append(voltages[i], v)
		}
	}
	for i, node := range nodes {
		voltages[i] = first.restore(voltages[i], node.History, grid)
	}
	return voltages, nil
}

// checkNodes returns one of the drives, whose time grid they all share.
func checkNodes(nodes []Node) (grid recording.Stimulus, err error) {
	for _, node := range nodes {
		if node.Drive.Current != nil {
			grid = node.Drive
		}
	}
	if grid.Current == nil {
		return grid, errors.New("a network needs a drive for at least one cell, if only of zeros, to set its duration")
	}
	for i, node := range nodes {
		if node.Drive.Current == nil {
			node.Drive = grid
		}
		if err := node.check(nodes[0], grid); err != nil {
			return grid, fmt.Errorf("cell %d: %w", i, err)
		}
	}
	return grid, nil
}

// check says whether a node can run beside the first, on the time grid of a drive.
func (n Node) check(first Node, grid recording.Stimulus) error {
	m, drive := n.Model, n.Drive
	onGrid := len(drive.Current) == len(grid.Current) && recording.SameStep(drive.Step, grid.Step)
	switch {
	case m == nil || !(m.CurrentWeight > 0):
		return errors.New("it needs a model with a positive capacitance")
	case !recording.SameStep(m.Step, first.Model.Step):
		return fmt.Errorf("its step is %g ms but that of cell 0 is %g ms; fit both with one step",
			m.Step, first.Model.Step)
	case len(n.History) != len(first.History):
		return errors.New("its history differs in length from that of cell 0")
	case !onGrid || drive.Unit != grid.Unit:
		return errors.New("its drive differs from another's in length, step or unit")
	}
	return errors.Join(m.check(), model.CheckDrive(n.History, drive, m.Unit))
}
