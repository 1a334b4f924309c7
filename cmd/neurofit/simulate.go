package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"neurofit/internal/filekind"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
)

func init() { addCommand(newSimulateCommand) }

// maxSimulatedSamples bounds what simulate holds in memory.
const maxSimulatedSamples = 20_000_000

type simulateFlags struct {
	input            inputFlags
	stimulus, output string
	duration         milliseconds
	seed             uint64
	states           bool
	population       string
	threshold        float64 // mV.
}

func newSimulateCommand() *cobra.Command {
	var f simulateFlags
	names := simulationNames()
	long := "Simulate a model neuron under its paper's stimulus, or under the current in a file.\n" +
		"MODEL is a TOML file that describes a neuron (docs/neurons.md), or one of these:\n"
	for _, name := range names {
		long += fmt.Sprintf("\n  %-16s %s", name, simulations[name].about)
	}
	cmd := &cobra.Command{
		Use:   "simulate MODEL -o OUT.csv",
		Short: "Simulate a model neuron",
		Long:  long,
		Example: `  neurofit simulate nakl --duration 2s --seed 3 -o nakl.csv
  neurofit simulate my-cell.toml --stimulus current.csv --states -o cell.csv`,
		Args:      cobra.ExactArgs(1),
		ValidArgs: names,
		RunE:      func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	f.input.register(flags)
	for _, name := range []string{"current", "voltage-unit", "voltage-channel", "step", "levels"} {
		flags.Lookup(name).Hidden = true
	}
	flags.Lookup("dt").Usage = "time between samples (default the model's, or that of --stimulus)"
	flags.StringVar(&f.stimulus, "stimulus", "", "`file` with the current to inject")
	flags.Var(&f.duration, "duration", "length of the default stimulus")
	flags.Uint64Var(&f.seed, "seed", 0, "vary the default stimulus; 0 is the paper's")
	flags.BoolVar(&f.states, "states", false, "also write the other state variables")
	flags.StringVar(&f.population, "population", "",
		"simulate a neuron for each row of this `table` of quantities, and write their spike times")
	flags.Float64Var(&f.threshold, "threshold", 0, "with --population, the level of a spike in `mV`")
	cmd.MarkFlagsMutuallyExclusive("population", "states")
	cmd.MarkFlagsMutuallyExclusive("stimulus", "duration")
	cmd.MarkFlagsMutuallyExclusive("stimulus", "seed")
	outputFlag(cmd, &f.output, "`file` to write, ending in .csv or .parquet")
	return cmd
}

func simulationNames() []string { return slices.Sorted(maps.Keys(simulations)) }

func (f simulateFlags) run(cmd *cobra.Command, nameOrPath string) error {
	s, isBuiltIn := simulations[strings.ToLower(nameOrPath)]
	if isBuiltIn && f.population == "" {
		return f.runOne(cmd, s)
	}
	_, err := os.Stat(nameOrPath)
	looksLikeFile := err == nil || filepath.Ext(nameOrPath) != ""
	if !isBuiltIn && !looksLikeFile {
		names := strings.Join(simulationNames(), ", ")
		return usageErrorf("unknown model %q; give a TOML file, or choose from %s", nameOrPath, names)
	}
	d, err := compartment.Load(nameOrPath)
	if err != nil {
		return err
	}
	if err := checkNoInput(f.output, nameOrPath); err != nil {
		return err
	}
	if !isBuiltIn {
		s = describedSimulation(nameOrPath, d)
	}
	if f.population != "" {
		return f.runPopulation(cmd, s, d)
	}
	return f.runOne(cmd, s)
}

// runOne writes the traces of one cell or circuit.
func (f simulateFlags) runOne(cmd *cobra.Command, s simulation) error {
	if err := f.check(cmd, filekind.Simulation.Kind); err != nil {
		return err
	}
	drive, err := f.drive(cmd, s)
	if err != nil {
		return err
	}
	cells, states, err := s.run(cmd.Context(), drive)
	if err != nil && f.stimulus != "" {
		return fmt.Errorf("%s under %s: %w", s.name, f.stimulus, err)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.name, err)
	}
	if !f.states {
		states = nil
	}
	return write(cmd, tracesOutput(f.output, filekind.Simulation, []recording.Circuit{cells}, states...))
}

// check refuses a misplaced flag, and an output of this kind that cannot be written.
func (f simulateFlags) check(cmd *cobra.Command, kind filekind.Kind) error {
	if len(f.input.currents) > 0 || f.input.base.StepTimes != nil || f.input.base.Levels != "" {
		return usageErrorf("simulate takes its current from --stimulus")
	}
	return checkOutput(cmd, f.output, kind, f.stimulus, f.population)
}

// drive returns the current of --stimulus, or else the model's own.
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
		const format = "--duration %gms at --dt %gms gives %.3g steps; it must be from 1 to %d"
		return recording.Stimulus{}, usageErrorf(format, s.duration, s.step, samples, maxSimulatedSamples)
	}
	return s.drive(s.duration, s.step, f.seed)
}
