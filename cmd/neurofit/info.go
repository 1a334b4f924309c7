package main

import (
	"slices"

	"github.com/spf13/cobra"

	"neurofit/internal/filekind"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/training"
)

func init() { addCommand(newInfoCommand) }

type infoFlags struct {
	input  inputFlags
	spikes spikeFlags
	asJSON bool
	plot   string
}

func newInfoCommand() *cobra.Command {
	var f infoFlags
	cmd := &cobra.Command{
		Use:   "info FILE",
		Short: "Describe a recording or a file of spike times",
		Long: `Print a file's channels, units, rate, sweeps, duration and spike count, and
which channels the other commands read as the voltage and the current.
A folder or a pattern is one recording, with a file for each sweep and channel.`,
		Example: `  neurofit info cell.abf --plot cell.svg
  neurofit info spikes.txt --time-unit s --json`,
		Args: cobra.MinimumNArgs(1),
		RunE: f.run,
	}
	flags := cmd.Flags()
	f.input.register(flags)
	f.spikes.registerSelection(flags)
	forceFlag(cmd)
	flags.BoolVar(&f.asJSON, "json", false, "print JSON")
	flags.StringVar(&f.plot, "plot", "", "draw the recording with its spikes and threshold in this .svg or .png `file`")
	return cmd
}

func (f *infoFlags) run(cmd *cobra.Command, files []string) error {
	path := f.input.oneRecording(files)
	opts, err := f.input.options(cmd, path)
	if err != nil {
		return err
	}
	if f.plot != "" {
		if err := checkOutput(cmd, f.plot, filekind.Figure, slices.Concat(files, f.input.currents)...); err != nil {
			return err
		}
	}
	f.spikes.base.TimeUnit = opts.TimeUnit
	f.spikes.base.Step = opts.Step
	d, err := interruptibly(cmd.Context(), func() (*recfile.Description, error) {
		return recfile.Describe(path, opts, f.spikes.options(cmd))
	})
	if err != nil {
		if d != nil && !f.asJSON { // The channels help in choosing the missing flag.
			summarizeFile(path, d).print(cmd.OutOrStdout())
		}
		return err
	}
	warnOfDoubts(cmd, path, d)
	summary := summarizeFile(path, d)
	if !f.asJSON {
		summary.print(cmd.OutOrStdout())
	} else if err := printJSON(cmd.OutOrStdout(), summary); err != nil {
		return err
	}
	if f.plot != "" {
		return plotFile(cmd, f.plot, path, d)
	}
	return nil
}

// warnOfDoubts gives the warnings about the data that a fit would give later.
func warnOfDoubts(cmd *cobra.Command, path string, d *recfile.Description) {
	var sweeps []recording.Recording
	for _, sweep := range withVoltage(d.Sweeps) {
		sweeps = append(sweeps, sweep.Recording)
	}
	for _, doubt := range training.Doubts(sweeps) {
		warn(cmd, path+": "+doubt)
	}
}

// withVoltage returns the sweeps that have a membrane potential.
func withVoltage(sweeps []recfile.Sweep) (kept []recfile.Sweep) {
	for _, sweep := range sweeps {
		if sweep.Recording.Voltage != nil {
			kept = append(kept, sweep)
		}
	}
	return kept
}
