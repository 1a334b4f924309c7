package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"neurofit/internal/filekind"
	"neurofit/internal/textfile"
	"neurofit/lib/progress"
	"neurofit/lib/rpda"
)

func init() { addCommand(newDrugCommand) }

func newDrugCommand() *cobra.Command {
	var f assimilationFlags
	cmd := &cobra.Command{
		Use:   "drug BEFORE AFTER",
		Short: "Say which conductances of a cell differ between two recordings (RPDA)",
		Long: `Fit a conductance model to two recordings of one cell at once, with the same
kinetics in both, and give each conductance after the drug as a ratio of that
before it. A model that does not follow the data gives no ratios, and the exit
code is 1. docs/rpda.md says how often this is right.`,
		Example: "  neurofit drug before.abf after.abf --model mine.toml -o changes.csv",
		Args:    cobra.ExactArgs(2),
		RunE:    func(cmd *cobra.Command, args []string) error { return runDrug(cmd, &f, args[0], args[1]) },
	}
	f.register(cmd)
	return cmd
}

func runDrug(cmd *cobra.Command, f *assimilationFlags, beforePath, afterPath string) error {
	inputs := append([]string{beforePath, afterPath}, f.input.currents...)
	if err := checkOutputs(cmd, []output{{path: f.output, kind: filekind.Changes}}, inputs...); err != nil {
		return err
	}
	display := progress.NewDisplay(cmd.ErrOrStderr())
	settings, err := f.settings(display)
	if err != nil {
		return err
	}
	before, err := f.load(cmd, beforePath)
	if err != nil {
		return err
	}
	after, err := f.load(cmd, afterPath)
	if err != nil {
		return err
	}
	found, err := rpda.FitChanges(cmd.Context(), before, after, settings)
	display.Clear()
	if err != nil {
		return fmt.Errorf("%s and %s: %w", beforePath, afterPath, err)
	}
	rows := [][]string{{"channel", "ratio", "low", "high", "changed"}}
	for _, c := range found.Channels {
		name := textfile.Inert(c.Channel)
		rows = append(rows, []string{name, digits(c.Ratio, 4), digits(c.Low, 4), digits(c.High, 4), yesOrNo(c.Changed)})
	}
	if err := write(cmd, tableOutput(f.output, filekind.Changes, rows)); err != nil {
		return err
	}
	warn(cmd, found.Warnings...)
	if f.asJSON {
		return printJSON(cmd.OutOrStdout(), found)
	}
	printRows(cmd.OutOrStdout(), rows)
	const residual = "\nThe residual is %.3g mV RMS, and the noise about %.2g mV.\n"
	fmt.Fprintf(cmd.OutOrStdout(), residual, found.RMSE, found.Noise)
	return nil
}

func yesOrNo(is bool) string {
	if is {
		return "yes"
	}
	return "no"
}
