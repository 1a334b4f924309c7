package rmm

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/fused"
	"neurofit/lib/spike"
)

// Snapshot is one member's weights being scored during a fit.
type Snapshot struct {
	Member int     `json:"member"`
	Epoch  int     `json:"epoch"` // Counted from 1.
	Loss   float64 `json:"loss"`  // Mean over the epoch, (mV/ms)².
	// Score, from 0 to 1, judges a free run on data that the member did not
	// train on. A Plain fit uses score.Separation. Others take the mean of the
	// spike coincidence (at ±2 and ±4 ms) and exp(−RMSE/standard deviation).
	Score float64 `json:"score"`
}

// Report tells how a fit went.
type Report struct {
	Settings Settings   `json:"settings"` // With every choice filled in.
	Device   string     `json:"device"`
	Chosen   []Snapshot `json:"chosen"` // For each member. Being selected, its score flatters.
	History  []Snapshot `json:"history"`
	Stopped  bool       `json:"stopped,omitempty"` // Whether a loss that was not finite ended training.
	Warnings []string   `json:"warnings,omitempty"`
}

// Fit fits a model of one cell to its sweeps.
func Fit(ctx context.Context, sweeps []recording.Recording, settings Settings) (*Model, Report, error) {
	circuits := make([]recording.Circuit, len(sweeps))
	for k, sweep := range sweeps {
		circuits[k] = recording.Circuit{sweep}
	}
	return FitCircuit(ctx, circuits, settings)
}

// FitCircuit fits a model of one or more cells that were recorded together.
// If the loss stops being finite, the best snapshot until then is returned
// with a warning; if there is none yet, that is an error.
func FitCircuit(ctx context.Context, sweeps []recording.Circuit, settings Settings) (*Model, Report, error) {
	solutions, err := FitAll(ctx, []Problem{{sweeps, settings}})
	if err != nil {
		return nil, Report{}, err
	}
	return solutions[0].Model, solutions[0].Report, nil
}

// Problem is the arguments of one FitCircuit.
type Problem struct {
	Sweeps   []recording.Circuit
	Settings Settings
}

// Solution is the results of one FitCircuit.
type Solution struct {
	Model  *Model
	Report Report
}

// FitAll is FitCircuit for several problems, with the Workers of the first. On a
// device of package accel, those whose shapes agree train side by side in one
// graph. They may differ in their seeds, data, step sizes, gains and shuffling.
func FitAll(ctx context.Context, problems []Problem) ([]Solution, error) {
	if len(problems) == 0 {
		return nil, nil
	}
	name := func(k int, err error) error {
		if len(problems) == 1 {
			return err
		}
		return fmt.Errorf("problem %d of %d: %w", k+1, len(problems), err)
	}
	members := make([][]*trainer, len(problems))
	for k, p := range problems {
		f, err := newFitting(ctx, p.Sweeps, p.Settings)
		if err != nil {
			return nil, name(k, err)
		}
		for member := range f.settings.Members {
			members[k] = append(members[k], f.newTrainer(member))
		}
	}
	if err := trainAll(ctx, slices.Concat(members...)); err != nil {
		return nil, err
	}
	solutions := make([]Solution, len(problems))
	for k, trainers := range members {
		var states []memberState
		for _, t := range trainers {
			states = append(states, t.memberState)
		}
		model, report, err := trainers[0].conclude(states)
		if err == nil {
			model, err = trainers[0].keepTracking(ctx, problems[k].Sweeps, states, model, &report)
		}
		if err != nil {
			return nil, name(k, err)
		}
		solutions[k] = Solution{model, report}
	}
	return solutions, nil
}

// fitting is what the members of a fit share.
type fitting struct {
	settings         Settings
	unit             recording.CurrentUnit
	data             *data
	voltage, current [][]float32 // See data.signals.
	splits           []split     // By member.
	layout           *core.Layout
	membranes        []passive
	thresholds       []float64 // Of each cell's spikes, mV.
	guards           []guard
	checkpoint       *checkpoint
	workload         *workload
}

func newFitting(ctx context.Context, sweeps []recording.Circuit, s Settings) (*fitting, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	if len(sweeps) == 0 {
		return nil, recording.CheckTraining(nil)
	}
	if err := checkSweeps(slices.Concat(sweeps, s.Validation)); err != nil {
		return nil, err
	}
	s = s.withDefaults(sweeps)
	shape := core.Shape{
		Step: s.Step, TimeConstants: s.TimeConstants, SynapticStates: min(paperSynapticStates, len(s.TimeConstants)),
		Hidden: s.Hidden, SynapticHidden: []int{10, 10, 10}, Synapses: s.Synapses, Members: 1, LeakCentre: paperMembrane.rest,
	}
	if err := shape.CheckSizes(len(sweeps[0])); err != nil {
		return nil, err
	}
	f := &fitting{settings: s, unit: sweeps[0][0].Unit}
	usable, err := f.divide(sweeps)
	if err != nil {
		return nil, err
	}
	if shape.Ranges, err = f.data.ranges(ctx, shape, usable); err != nil {
		return nil, err
	}
	if err := shape.Check(); err != nil {
		return nil, err
	}
	f.layout = core.NewLayout(shape)
	f.voltage, f.current = f.data.signals(f.layout)
	f.measureCells(usable)
	lanes := pool.Size(s.Workers)
	if _, resident := f.backend().(core.Device); resident {
		lanes = s.Members
	}
	f.workload = newWorkload(s, lanes)
	f.checkpoint, err = openCheckpoint(s, slices.Concat(sweeps, s.Validation))
	return f, err
}

// divide sets the data and each member's split, and returns what any member may train on.
func (f *fitting) divide(sweeps []recording.Circuit) (usable []span, err error) {
	s := f.settings
	validation, beyond := s.Validation, max(shortestUse, 100*s.Step)
	if err := checkLengths(sweeps, s.warmUp(), beyond); err != nil {
		return nil, err
	}
	if s.Plain {
		beyond = shortestPlain
		if len(validation) == 0 {
			sweeps, validation = reserveValidation(sweeps)
		}
	}
	if err := checkLengths(validation, s.warmUp(), beyond); err != nil {
		return nil, err
	}
	if f.data, err = newData(slices.Concat(sweeps, validation), s.Step); err != nil {
		return nil, err
	}
	for _, sweep := range f.data.sweeps {
		usable = append(usable, span{sweep.from + int(math.Ceil(s.warmUp()/s.Step)), sweep.to})
	}
	usable, heldOut := usable[:len(sweeps)], usable[len(sweeps):]
	f.splits = slices.Repeat([]split{{usable, heldOut}}, s.Members)
	if len(heldOut) == 0 {
		f.splits = folds(usable, s.Members)
	}
	return usable, nil
}

func (f *fitting) measureCells(usable []span) {
	for cell, voltage := range f.data.voltage {
		joined := recording.Recording{Step: f.layout.Step, Voltage: voltage, Current: f.data.current[cell]}
		f.thresholds = append(f.thresholds, spike.In(joined).Threshold)
		if f.settings.Plain {
			f.membranes = append(f.membranes, paperMembrane)
			continue
		}
		membrane := measureMembrane(voltage, f.data.current[cell], usable, f.layout.Step)
		var sweeps [][]float64
		for _, s := range f.data.sweeps {
			sweeps = append(sweeps, voltage[s.from:s.to])
		}
		f.membranes, f.guards = append(f.membranes, membrane), append(f.guards, newGuard(sweeps, f.layout.Step, membrane.rate))
	}
}

func (f *fitting) model(weights []float32) *Model {
	return &Model{layout: f.layout, weights: weights, unit: f.unit, guards: f.guards}
}

func (f *fitting) backend() Backend {
	if f.settings.Backend == nil {
		return fused.Backend{}
	}
	return f.settings.Backend
}

// report tells of the epochs that a member has finished.
func (t *trainer) report(name, note string) {
	done, share := t.workload.advance(t.member, t.Epoch)
	t.settings.Progress.Report(progress.Step{
		Stage: "training on " + t.backend().String(), Done: done, Total: t.settings.Members * t.settings.Epochs,
		Share: share, Note: strings.TrimSuffix(name+", "+note, ", "),
	})
}

func (f *fitting) conclude(states []memberState) (*Model, Report, error) {
	report := Report{Settings: f.settings, Device: f.backend().String()}
	var members []*Model
	for _, state := range states {
		if len(state.History) == 0 {
			return nil, Report{}, fmt.Errorf("%s, before any usable snapshot; lower the step size from %g, or check the units of the data",
				cmp.Or(state.Stopped, "training ended"), f.settings.StepSize)
		}
		best := choose(state, states)
		if state.Stopped != "" {
			report.Stopped = true
			report.Warnings = append(report.Warnings, fmt.Sprintf("%s; the best snapshot, of epoch %d, is kept. A step size below %g may help",
				state.Stopped, state.History[best].Epoch, f.settings.StepSize))
		}
		members = append(members, f.model(state.Kept[best]))
		report.Chosen, report.History = append(report.Chosen, state.History[best]), append(report.History, state.History...)
	}
	for cell, membrane := range f.membranes {
		if !membrane.known {
			report.Warnings = append(report.Warnings, fmt.Sprintf("the voltage of cell %d does not follow its current as a passive membrane's would, "+
				"so forecasts under another current are unreliable; check the current's sign and channel, or inject one that varies", cell+1))
		}
	}
	if !slices.ContainsFunc(report.Chosen, func(s Snapshot) bool { return s.Score > 0 }) {
		report.Warnings = append(report.Warnings, "every snapshot scored 0 on the held-out data, so the last is kept; do not trust its forecasts")
	}
	return average(members), report, nil
}
