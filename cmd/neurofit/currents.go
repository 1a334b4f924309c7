package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"neurofit/internal/filekind"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/rpda"
	"neurofit/lib/spike"
)

func init() { addCommand(newCurrentsCommand) }

// assimilationFlags are those of the commands that run RPDA for something other than a model.
type assimilationFlags struct {
	input   inputFlags
	settle  func() (rpda.Settings, error)
	seed    uint64
	workers int
	output  string
	asJSON  bool
}

func (f *assimilationFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	f.settle = rpdaSettingsFlags(flags)
	f.input.registerForModel(flags)
	flags.Uint64Var(&f.seed, "seed", 1, "seed of the restarts")
	flags.StringVarP(&f.output, "output", "o", "", "also write the table to this CSV `file`")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON")
	forceFlag(cmd)
}

// settings returns those of the flags, with progress shown on a display.
func (f *assimilationFlags) settings(display *progress.Display) (rpda.Settings, error) {
	s, err := f.settle()
	s.Seed, s.Workers, s.Progress = f.seed, f.workers, display.Report
	return s, err
}

// load reads recordings that have a current.
func (f *assimilationFlags) load(cmd *cobra.Command, path string) ([]recording.Recording, error) {
	input := f.input
	options, err := input.options(cmd, path)
	if err != nil {
		return nil, err
	}
	if input.currents != nil {
		input.currents = []string{options.CurrentFile}
	}
	sweeps, err := input.load(cmd, path)
	return sweeps, cmp.Or(err, needCurrent(sweeps...))
}

type currentsFlags struct {
	assimilationFlags
	sliding         rpda.Sliding
	plot, envelopes string
}

func newCurrentsCommand() *cobra.Command {
	var f currentsFlags
	cmd := &cobra.Command{
		Use:   "currents FILE",
		Short: "Estimate each ionic current, and its charge per spike, from sliding windows (RPDA)",
		Long: `Fit a conductance model to overlapping windows of one sweep, each on its own, as
Wells et al. (2024) do. The windows that converge give each channel's current
during a spike, and its charge, with their spread. If fewer than half converge
there are no charges, and the exit code is 1.`,
		Example: "  neurofit currents cell.csv --model rvlm -o charges.csv --plot currents.svg",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.register(cmd)
	flags := cmd.Flags()
	flags.IntVar(&f.sliding.Count, "windows", 0, "how many windows to fit (default 11)")
	flags.Var((*milliseconds)(&f.sliding.Length), "length",
		"of a window (default 400ms to 1s, by the sampling rate, or two thirds of a shorter sweep)")
	flags.Var((*milliseconds)(&f.sliding.Shift), "shift",
		"from one window to the next (default so that the last begins in the middle of the first)")
	flags.IntVar(&f.workers, "workers", 0, "cores to use (default all)")
	flags.StringVar(&f.plot, "plot", "", "also draw the envelopes and the charges, in an .svg or .png `file`")
	flags.StringVar(&f.envelopes, "envelopes", "", "also write the envelopes to this CSV `file`")
	cobra.CheckErr(flags.MarkHidden("samples")) // --length takes its place.
	return cmd
}

func (f *currentsFlags) run(cmd *cobra.Command, path string) error {
	if cmd.Flags().Changed("samples") {
		return usageErrorf("a window is fitted whole; give --length in place of --samples")
	}
	outputs := []output{
		{path: f.output, kind: filekind.Charges},
		{path: f.envelopes, kind: filekind.Envelopes},
		{path: f.plot, kind: filekind.Figure},
	}
	inputs := []string{path, cmd.Flag("model").Value.String(), cmd.Flag("start").Value.String()}
	if err := checkOutputs(cmd, outputs, append(inputs, f.input.currents...)...); err != nil {
		return err
	}
	display := progress.NewDisplay(cmd.ErrOrStderr())
	settings, err := f.settings(display)
	if err != nil {
		return err
	}
	sweeps, err := f.load(cmd, path)
	if err != nil {
		return err
	}
	found, err := rpda.FitCurrents(cmd.Context(), liveliest(cmd, sweeps), f.sliding, settings)
	display.Clear()
	if !f.asJSON && (err == nil || errors.Is(err, rpda.ErrPoorFit)) {
		printWindows(cmd.OutOrStdout(), found)
	}
	if err != nil {
		return err
	}
	err = write(cmd,
		tableOutput(f.output, filekind.Charges, chargeRows(found)),
		tableOutput(f.envelopes, filekind.Envelopes, envelopeRows(found)),
		figureOutput(f.plot, drawCurrents(found)))
	if err != nil {
		return err
	}
	warn(cmd, found.Warnings...)
	if f.asJSON {
		return printJSON(cmd.OutOrStdout(), found)
	}
	const about = "\nA spike counts from %d ms before its rise to %d ms after, or until the next one begins.\n"
	fmt.Fprintf(cmd.OutOrStdout(), about, rpda.SpikeLead, rpda.SpikeTail)
	printRows(cmd.OutOrStdout(), chargeRows(found))
	return nil
}

// liveliest returns the sweep with the most spikes.
func liveliest(cmd *cobra.Command, sweeps []recording.Recording) recording.Recording {
	best, most := sweeps[0], 0
	for _, sweep := range sweeps {
		if spikes := len(spike.In(sweep).Times); spikes > most {
			best, most = sweep, spikes
		}
	}
	if len(sweeps) > 1 && most > 0 {
		warn(cmd, best.Name+" has the most spikes, so the windows lie there; --sweep picks another")
	}
	return best
}
