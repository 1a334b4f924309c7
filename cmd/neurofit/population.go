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
	unchecked              bool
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

Models:
  stg   stomatogastric: spiking at about 5 to 20 Hz, or 5 to 10 short bursts a second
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
	trains, err := interruptibly(cmd.Context(), func() ([]recording.SpikeTrain, error) {
		return spike2pop.Load(path, f.input.options(cmd))
	})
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
	f.settings.UnitAssumed = !cmd.Flags().Changed("time-unit") && !cmd.Flags().Changed("dt")
	populations, warnings, err := model.PopulateAll(cmd.Context(), trains, f.settings)
	display.Clear()
	if errors.Is(err, dic.ErrSeconds) {
		return fmt.Errorf("%s: %w; if they are, add --time-unit s", path, err)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	for _, warning := range warnings {
		warn(cmd, path+": "+warning)
	}
	responses, err := f.describe(cmd, path, populations, protocol, display)
	if err != nil {
		return err
	}
	fill := func(w io.Writer) error { return spike2pop.Write(w, populations, responses) }
	return write(cmd, output{path: f.output, kind: filekind.Population, fill: fill})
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

// describe prints what the network made of each train and, given a protocol,
// how the population fires. It warns of a population that is unlike its train.
func (f populationFlags) describe(
	cmd *cobra.Command, path string, populations []*dic.Population,
	protocol *population.Protocol, display *progress.Display,
) (responses [][]population.Response, err error) {
	out := cmd.OutOrStdout()
	if f.output == "/dev/stdout" {
		out = cmd.ErrOrStderr()
	}
	if protocol != nil {
		protocol.Progress = display.Report
	}
	for _, p := range populations {
		fmt.Fprintf(out, "train %q: %d spikes, read as %s; %d %s neurons\n",
			p.Train.Name, len(p.Train.Times), p.Reading(), len(p.Conductances), p.Family.Model.Name)
		var comparison dic.Comparison
		switch {
		case protocol != nil:
			var simulated []population.Response
			simulated, comparison, err = p.Simulate(cmd.Context(), *protocol)
			display.Clear()
			responses = append(responses, simulated)
			if err == nil {
				err = printFiring(out, comparison)
			}
		case f.unchecked:
			continue
		default:
			comparison, err = p.Check(cmd.Context(), f.settings.Workers)
		}
		if err != nil {
			return nil, err
		}
		if warning := comparison.Warning(); warning != "" {
			warn(cmd, fmt.Sprintf("%s: train %q: %s", path, p.Train.Name, warning))
		}
	}
	return responses, nil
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
