package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"neurofit/internal/filekind"
	"neurofit/lib/dic"
	"neurofit/lib/dic/spike2pop"
	"neurofit/lib/dic/survey"
	"neurofit/lib/neuron/population"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
)

// Bounds on what --simulate holds in memory, over all neurons.
const (
	maxSimulatedSeconds = 2_000_000
	maxTraceSamples     = 100_000_000
)

func init() { addCommand(newPopulationCommand) }

type populationFlags struct {
	input                  spikeFlags
	model, network, output string
	settings               dic.Settings
	simulate, traces       bool
	unchecked, annotated   bool
	duration, transient    milliseconds
	step                   timeStep
}

func newPopulationCommand() *cobra.Command {
	f := populationFlags{step: 0.05}
	cmd := &cobra.Command{
		Use:   "population SPIKES --model stg|da -o OUT.csv",
		Short: "Make conductance models that fire like a spike train",
		Long: `Make a degenerate population of conductance models for each train of spike times.

SPIKES is a list of times, or a Spike2Pop table with the columns ID and spiking_times.
Times are in ms unless the file or --time-unit says otherwise. The output has Spike2Pop's
columns: a row per neuron, with its train's ID and its conductances in mS/cm².
--annotated also gives the units, the model, the seed and the warnings.

Models:
  stg   stomatogastric: spiking at about 7 to 21 Hz, or 5 to 10 short bursts a second
  da    dopaminergic: pacemaking near 1 Hz, fast spiking, or about one burst a second`,
		Example: "  neurofit population spikes.txt --time-unit s --model stg -n 500 --simulate -o population.csv",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	f.input.register(flags)
	flags.StringVar(&f.model, "model", "stg", "neuron `model`: stg or da")
	flags.StringVar(&f.network, "network", "",
		"`file` with a network of your own training, in place of the built-in one")
	flags.IntVarP(&f.settings.Size, "size", "n", 500, "neurons per train")
	flags.Uint64Var(&f.settings.Seed, "seed", 0, "equal seeds give equal populations")
	flags.BoolVar(&f.settings.SharedTarget, "shared-target", false,
		"give a train's neurons the same DICs, as Spike2Pop does")
	flags.BoolVar(&f.settings.Unscreened, "unscreened", false,
		"for da, keep every neuron drawn, as the paper does, not the likeliest quarter")
	flags.IntVar(&f.settings.Workers, "workers", 0, "cores to use (default all)")
	flags.BoolVar(&f.simulate, "simulate", false,
		"simulate the neurons, compare them with the input, and add their spike times")
	flags.BoolVar(&f.unchecked, "unchecked", false,
		"do not simulate 32 neurons of each train to see that they fire like it")
	flags.BoolVar(&f.traces, "traces", false, "as --simulate, and add each neuron's voltage at every step")
	flags.BoolVar(&f.annotated, "annotated", false,
		"write units, model, seed and warnings too, in a layout that is not Spike2Pop's")
	flags.Var(&f.duration, "duration", "end of the simulation (default 6s for stg, 12s for da)")
	flags.Var(&f.transient, "transient", "start of the simulation that is left out (default 3s)")
	flags.Var(&f.step, "step", "step of the simulation")
	outputFlag(cmd, &f.output, "CSV `file` to write")
	return cmd
}

func (f populationFlags) run(cmd *cobra.Command, path string) error {
	if f.settings.Size < 1 || f.settings.Size > dic.MaxNeurons {
		return usageErrorf("-n is %d; it must be from 1 to %d", f.settings.Size, dic.MaxNeurons)
	}
	model, err := f.loadModel(cmd)
	if err != nil {
		return err
	}
	protocol, err := f.protocol(cmd, model)
	if err != nil {
		return err
	}
	if err := checkOutput(cmd, f.output, filekind.Population, path, f.network); err != nil {
		return err
	}
	trains, warnings, err := f.loadTrains(cmd, path)
	if err != nil {
		return err
	}
	if protocol != nil {
		if err := checkSimulationSize(*protocol, len(trains)*f.settings.Size); err != nil {
			return err
		}
	}
	display := progress.NewDisplay(cmd.ErrOrStderr())
	f.settings.Progress = display.Report
	settings := survey.Settings{Settings: f.settings, Protocol: protocol, Unchecked: f.unchecked}
	result, err := survey.Run(cmd.Context(), model, trains, settings)
	display.Clear()
	if errors.Is(err, dic.ErrSeconds) {
		return fmt.Errorf("%s: %w; if they are, add --time-unit s", path, err)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if err := f.describe(cmd, path, result); err != nil {
		return err
	}
	result.Warnings = append(warnings, result.Warnings...)
	fill := result.WriteSpike2Pop
	if f.annotated {
		fill = result.WriteAnnotated
	}
	return write(cmd, output{path: f.output, kind: filekind.Population, fill: fill})
}

// loadTrains also returns the warnings that it has printed, and notes whether anybody stated the unit of time.
func (f *populationFlags) loadTrains(cmd *cobra.Command, path string) ([]recording.SpikeTrain, []string, error) {
	var warnings []string
	opts := f.input.options(cmd)
	opts.Warn = func(message string) {
		warn(cmd, message)
		warnings = append(warnings, message)
	}
	f.settings.UnitAssumed = opts.TimeUnit == "" && opts.Step == 0
	opts.Stated = func() { f.settings.UnitAssumed = false }
	trains, err := interruptibly(cmd.Context(), func() ([]recording.SpikeTrain, error) {
		return spike2pop.Load(path, opts)
	})
	if err != nil {
		return nil, nil, err
	}
	return trains, warnings, nil
}

func (f populationFlags) loadModel(cmd *cobra.Command) (*dic.Model, error) {
	if f.network == "" {
		model, err := dic.Pretrained(f.model)
		if err != nil {
			return nil, usageError{err}
		}
		return model, nil
	}
	model, err := dic.Load(f.network)
	if err != nil {
		return nil, err
	}
	trainedFor := model.Family().Model.Name
	if cmd.Flags().Changed("model") && !strings.EqualFold(f.model, trainedFor) {
		return nil, usageErrorf("%s is a network for %s, not %s; leave out --model", f.network, trainedFor, f.model)
	}
	return model, nil
}

// protocol returns the simulation that the flags ask for, or nil.
func (f populationFlags) protocol(cmd *cobra.Command, model *dic.Model) (*population.Protocol, error) {
	given := cmd.Flags().Changed
	if !f.simulate && !f.traces {
		if given("duration") || given("transient") || given("step") {
			return nil, usageErrorf("--duration, --transient and --step need --simulate")
		}
		return nil, nil
	}
	p := model.Family().Protocol()
	p.Step = float64(f.step)
	p.Workers = f.settings.Workers
	if given("duration") {
		p.Duration = float64(f.duration)
	}
	if given("transient") {
		p.Transient = float64(f.transient)
	}
	if f.traces {
		p.TraceStep = p.Step
	}
	if err := p.Check(); err != nil {
		return nil, usageError{err}
	}
	return &p, nil
}

// describe prints what the network made of each train, how a population fires if all of it was simulated,
// and the warnings.
func (f populationFlags) describe(cmd *cobra.Command, path string, result survey.Survey) error {
	out := cmd.OutOrStdout()
	if f.output == "/dev/stdout" {
		out = cmd.ErrOrStderr()
	}
	warnOf := func(warnings []string) {
		for _, warning := range warnings {
			warn(cmd, path+": "+warning)
		}
	}
	warnOf(result.Warnings)
	for _, cell := range result.Cells {
		if p := cell.Population; p != nil {
			fmt.Fprintf(out, "train %q: %d spikes, read as %s; %d %s neurons\n",
				p.Train.Name, len(p.Train.Times), p.Reading(), len(p.Conductances), result.Model)
		}
		if cell.Responses != nil {
			if err := printFiring(out, *cell.Comparison); err != nil {
				return err
			}
		}
		warnOf(cell.Warnings)
	}
	return nil
}

// checkSimulationSize refuses a simulation whose results would not fit in memory.
func checkSimulationSize(p population.Protocol, neurons int) error {
	const remedy = "lower -n or --duration"
	seconds := float64(neurons) * p.Duration / 1000
	if seconds > maxSimulatedSeconds {
		return usageErrorf("that is %.3g s of simulation in all, and the limit is %d; %s",
			seconds, maxSimulatedSeconds, remedy)
	}
	samples := float64(neurons) * (p.Duration - p.Transient) / p.Step
	if p.TraceStep > 0 && samples > maxTraceSamples {
		return usageErrorf("--traces would write %.3g samples, and the limit is %d; %s",
			samples, maxTraceSamples, remedy)
	}
	return nil
}

func printFiring(out io.Writer, c dic.Comparison) error {
	table := newTable(out)
	if c.Note != "" {
		fmt.Fprintln(table, " ", c.Note)
	}
	fmt.Fprintln(table, " ", c.Summary())
	for _, row := range c.Table() {
		fmt.Fprintln(table, " ", strings.Join(row, "\t"))
	}
	return table.Flush()
}
