package main

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"neurofit/internal/filekind"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/stimulus"
)

// maxSimulatedSamples bounds what simulate holds in memory.
const maxSimulatedSamples = 20_000_000

// simulation is a model that simulate offers. A method's file adds those of
// its paper with addSimulation.
type simulation struct {
	name, about    string
	duration, step float64 // Defaults, ms.
	// drive returns the default stimulus. Seed 0 gives the paper's.
	drive  func(duration, step float64, seed uint64) (recording.Stimulus, error)
	run    runFunc
	runAll func(recording.Stimulus) error // Replaces run, and writes its own output.
}

// runFunc returns the cells' recordings, and their other state variables.
type runFunc func(context.Context, recording.Stimulus) (recording.Circuit, []recording.Series, error)

var simulations = map[string]simulation{}

func addSimulation(s simulation) { simulations[s.name] = s }

func init() {
	addCommand(newSimulateCommand)
	addSimulation(simulation{
		name: "nakl", about: "sodium, potassium and leak, under a Lorenz current", duration: 1000, step: 0.02,
		drive: func(duration, step float64, seed uint64) (recording.Stimulus, error) {
			return stimulus.Lorenz{Start: lorenzStart(seed)}.Stimulus(duration, step)
		},
		run: integrate(neuron.NaKL{}, neuron.RK4, 0.02),
	})
}

// lorenzStart draws a start near the attractor; seed 0 leaves the default.
func lorenzStart(seed uint64) [3]float64 {
	if seed == 0 {
		return [3]float64{}
	}
	random := rand.New(rand.NewPCG(seed, 0))
	return [3]float64{20*random.Float64() - 10, 20*random.Float64() - 10, 15 + 15*random.Float64()}
}

// integrate is the run of a single cell, in steps of at most maxStep ms.
func integrate(m neuron.Model, rule neuron.Integrator, maxStep float64) runFunc {
	return func(ctx context.Context, drive recording.Stimulus) (recording.Circuit, []recording.Series, error) {
		substeps := int(math.Ceil(drive.Step/maxStep - 1e-6))
		trajectory, err := neuron.Simulate(ctx, m, drive, neuron.Options{Integrator: rule, Substeps: substeps})
		if err != nil {
			return nil, nil, err
		}
		return recording.Circuit{trajectory.Recording()}, otherStates(trajectory), nil
	}
}

func otherStates(run neuron.Trajectory) (states []recording.Series) {
	for k, name := range run.Names[1:] {
		states = append(states, recording.Series{Name: name, Values: run.States[k+1]})
	}
	return states
}

type simulateFlags struct {
	input            inputFlags
	stimulus, output string
	kind             filekind.Kind // Of the output.
	population       string
	threshold        float64
	duration         milliseconds
	seed             uint64
	states           bool
}

func newSimulateCommand() *cobra.Command {
	f := simulateFlags{kind: filekind.Simulation.Kind}
	names := slices.Sorted(maps.Keys(simulations))
	long := "Simulate a model neuron under its paper's stimulus, or under the current in a file.\n" +
		"MODEL is a TOML file that describes a neuron (docs/neurons.md), or one of these:\n"
	for _, name := range names {
		long += fmt.Sprintf("\n  %-16s %s", name, simulations[name].about)
	}
	cmd := &cobra.Command{
		Use: "simulate MODEL -o OUT.csv", Short: "Simulate a model neuron", Long: long,
		Example:   "  neurofit simulate nakl --duration 2s --seed 3 -o nakl.csv\n  neurofit simulate my-cell.toml --stimulus current.csv --states -o cell.csv",
		Args:      cobra.ExactArgs(1),
		ValidArgs: names,
		RunE: func(cmd *cobra.Command, args []string) error {
			s, known := simulations[strings.ToLower(args[0])]
			if _, err := os.Stat(args[0]); !known && err != nil && filepath.Ext(args[0]) == "" {
				return usageErrorf("unknown model %q; give a TOML file, or choose from %s", args[0], strings.Join(names, ", "))
			}
			if !known || f.population != "" {
				return f.runDescribed(cmd, args[0], s)
			}
			return f.run(cmd, s)
		},
	}
	f.input.register(cmd.Flags())
	for _, name := range []string{"current", "voltage-unit", "voltage-channel"} {
		cmd.Flags().Lookup(name).Hidden = true
	}
	cmd.Flags().Lookup("dt").Usage = "time between samples (default the model's, or that of --stimulus)"
	cmd.Flags().StringVar(&f.stimulus, "stimulus", "", "`file` with the current to inject")
	cmd.Flags().Var(&f.duration, "duration", "length of the default stimulus")
	cmd.Flags().Uint64Var(&f.seed, "seed", 0, "vary the default stimulus; 0 is the paper's")
	cmd.Flags().BoolVar(&f.states, "states", false, "also write the other state variables")
	cmd.Flags().StringVar(&f.population, "population", "", "simulate a neuron for each row of this `table` of quantities, and write their spike times")
	cmd.Flags().Float64Var(&f.threshold, "threshold", 0, "with --population, the level of a spike in `mV`")
	cmd.MarkFlagsMutuallyExclusive("population", "states")
	cmd.MarkFlagsMutuallyExclusive("stimulus", "duration")
	cmd.MarkFlagsMutuallyExclusive("stimulus", "seed")
	outputFlag(cmd, &f.output, "`file` to write, ending in .csv or .parquet")
	return cmd
}

func (f simulateFlags) run(cmd *cobra.Command, s simulation) error {
	if len(f.input.currents) > 0 {
		return usageErrorf("simulate takes its current from --stimulus")
	}
	if err := checkOutput(cmd, f.output, f.kind, f.stimulus, f.population); err != nil {
		return err
	}
	drive, err := f.drive(cmd, s)
	if err != nil {
		return err
	}
	if s.runAll != nil {
		return s.runAll(drive)
	}
	cells, states, err := s.run(cmd.Context(), drive)
	if err != nil {
		return fmt.Errorf("%s: %w", strings.TrimSuffix(s.name+" under "+f.stimulus, " under "), err)
	}
	if !f.states {
		states = nil
	}
	return write(cmd, tracesOutput(f.output, filekind.Simulation, []recording.Circuit{cells}, states...))
}

func (f simulateFlags) drive(cmd *cobra.Command, s simulation) (recording.Stimulus, error) {
	if f.stimulus != "" {
		opts, err := f.input.options(cmd, f.stimulus)
		if err != nil {
			return recording.Stimulus{}, err
		}
		return recfile.LoadStimulus(f.stimulus, opts)
	}
	if f.input.base.Step > 0 {
		s.step = f.input.base.Step
	}
	if cmd.Flags().Changed("duration") {
		s.duration = float64(f.duration)
	}
	if samples := s.duration / s.step; !(samples >= 1 && samples <= maxSimulatedSamples) {
		return recording.Stimulus{}, usageErrorf("--duration %gms at --dt %gms gives %.3g steps; it must be from 1 to %d",
			s.duration, s.step, samples, maxSimulatedSamples)
	}
	return s.drive(s.duration, s.step, f.seed)
}
