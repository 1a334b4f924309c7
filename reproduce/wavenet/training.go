package wavenet

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"neurofit/lib/neuron"
	"neurofit/lib/wavenet"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// Training defines one network and the simulation from which it learns.
type Training struct {
	Cell         Cell
	Lags         int // Earlier voltages among the inputs; 0 means Paradigm I.
	Frame        wavenet.Frame
	Target       wavenet.Target
	Regulariser  float64
	Levels, Hold int // Levels of current, and steps at each.
	// AcrossJumps keeps the rows whose earlier voltages belong to another current.
	AcrossJumps bool
}

// Trained is the outcome of a Training.
type Trained struct {
	Network  *wavenet.Network `parquet:",json"`
	Solution wavenet.Solution
}

// Networks trains networks.
var Networks = store.Experiment[Training, Trained]{Name: "wavenet/networks", Jobs: allTrainings, Run: Train}

// ParadigmI returns the training behind Table 4, with every state as an input.
// The quick scale has a tenth of the data. Its Wang network is a poor stand-in:
// a sixth of the wavelons, damped so that it does not diverge.
func ParadigmI(c Cell, s scale.Scale) Training {
	p := c.Protocol()
	t := Training{
		Cell:        c,
		Frame:       p.Frame,
		Regulariser: wavenet.PaperRegulariser,
		Levels:      scale.Pick(s, p.Levels/10, p.Levels, p.Levels),
		Hold:        p.Hold,
	}
	if s == scale.Quick && c == Wang {
		t.Frame.Levels = 1
		t.Target = wavenet.Increment
		t.Regulariser = 1e-9
	}
	return t
}

// ParadigmII returns the training behind Table 5, with only voltages as inputs.
// It has the raw target and the μ of the authors' code for Paradigm I. In three
// dimensions those diverge, and the table uses BestVariant.
func ParadigmII(c Cell, s scale.Scale) Training {
	t := ParadigmI(c, s)
	t.Lags = c.Protocol().Lags
	if c == FitzHughRinzel {
		t.Frame.Spline = wavenet.Quadratic
		t.Frame.Displaced = 3
	}
	return t
}

// Design returns the shape of the network.
func (t Training) Design() wavenet.Design {
	ranges := t.Cell.Protocol().Ranges
	design := wavenet.Design{Frame: t.Frame, Ranges: ranges, Outputs: len(ranges) - 1, Target: t.Target}
	if t.Lags > 0 {
		voltages := slices.Repeat(ranges[:1], t.Lags+1)
		design.Ranges = slices.Concat(voltages, ranges[len(ranges)-1:])
		design.Outputs = 1
	}
	return design
}

// level is the trajectory at one level of current: the states at each step,
// and after the last. Across jumps, those of the last level's end come first.
type level struct {
	current float64
	states  []float64
}

// Train simulates the cell on one core while it trains the network on another.
func Train(ctx context.Context, t Training) (Trained, error) {
	trainer, err := wavenet.NewTrainer(t.Design())
	if err != nil {
		return Trained{}, err
	}
	const ahead = 16 // Levels by which the simulation may lead.
	ready := make(chan level, ahead)
	free := make(chan []float64, ahead) // Buffers that may be filled again.
	for range ahead {
		free <- nil
	}
	group, running := errgroup.WithContext(ctx)
	group.Go(func() error {
		defer close(ready)
		return t.simulate(running, ready, free)
	})
	group.Go(func() error {
		for l := range ready {
			if err := t.addRows(trainer, l); err != nil {
				return err
			}
			free <- l.states
		}
		return nil
	})
	if err := group.Wait(); err != nil {
		return Trained{}, err
	}
	network, solution, err := trainer.Solve(ctx, t.Regulariser, 0)
	return Trained{Network: network, Solution: solution}, err
}

// simulate sends one unbroken trajectory, level by level, in buffers from free.
func (t Training) simulate(ctx context.Context, ready chan<- level, free <-chan []float64) error {
	p := t.Cell.Protocol()
	m := t.Cell.Model()
	state := m.Initial()
	stepper := neuron.NewStepper(m, neuron.Euler)
	var before []float64 // The end of the last level, if rows may reach across jumps.
	for _, current := range p.TrainingLevels(t.Levels) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case states := <-free:
			states = append(states[:0], before...)
			states = append(states, state...)
			for range t.Hold {
				stepper.Step(state, p.Step, current, current)
				states = append(states, state...)
			}
			if t.AcrossJumps {
				end := len(states) - len(state)
				before = slices.Clone(states[end-t.Lags*len(state) : end])
			}
			ready <- level{current: current, states: states}
		}
	}
	return nil
}

// addRows adds the steps of one level. In Paradigm II the first ones only
// serve as earlier voltages.
func (t Training) addRows(trainer *wavenet.Trainer, l level) error {
	n := len(t.Cell.Model().States())
	// Input k lies k·stride after the step's voltage in l.states: it is another state, or an earlier voltage.
	states, outputs, stride := n, n, 1
	if t.Lags > 0 {
		states, outputs, stride = t.Lags+1, 1, -n
	}
	inputs := make([]float64, states+1)
	inputs[states] = l.current
	steps := len(l.states)/n - 1
	for step := t.Lags; step < steps; step++ {
		for k := range states {
			inputs[k] = l.states[step*n+k*stride]
		}
		if err := trainer.Add(inputs, l.states[(step+1)*n:][:outputs]); err != nil {
			return err
		}
	}
	return nil
}
