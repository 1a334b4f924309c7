package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"neurofit/lib/method"
	"neurofit/lib/model"
)

func init() { addCommand(newShowCommand) }

func newShowCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "show MODEL",
		Short: "Describe a fitted model",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			opened, err := method.Load(args[0])
			if err != nil {
				return err
			}
			file := opened.File
			file.Seen = opened.Trained
			if asJSON {
				file.Model = nil // The weights are of no use to a reader.
				return printJSON(cmd.OutOrStdout(), struct {
					model.File
					Parameters []model.Parameter `json:"parameters,omitempty"`
				}{file, opened.Parameters})
			}
			printFacts(cmd.OutOrStdout(), append(provenance(file), opened.Facts...))
			warn(cmd, file.Warnings...)
			return printParameters(cmd.OutOrStdout(), opened.Parameters)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON, with all settings and the fit's report")
	return cmd
}

func provenance(file model.File) []model.Fact {
	var about model.Opened
	about.Add("method", file.Method)
	about.Add("units", fmt.Sprintf("%s, %s, %s", file.Units.Time, file.Units.Voltage, file.Units.Current.Symbol()))
	for _, s := range file.Training {
		about.Add("trained on", fmt.Sprintf("%s: %d samples, %g ms apart, sha256 %.12s", s.Name, s.Samples, s.Step, s.SHA256))
	}
	for _, seen := range file.Seen {
		about.Add("training current", seen.Describe(file.Units.Current))
	}
	return about.Facts
}

func printFacts(out io.Writer, facts []model.Fact) {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, f := range facts {
		fmt.Fprintf(w, "%s\t%s\n", f.Name, f.Value)
	}
	_ = w.Flush() // run reports a failure of standard output.
}

func printParameters(out io.Writer, parameters []model.Parameter) error {
	if len(parameters) == 0 {
		return nil
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "\nparameter\tvalue\tunit")
	for _, p := range parameters {
		fmt.Fprintf(w, "%s\t%.5g\t%s\t%s\n", p.Name, p.Value, p.Unit, p.Note)
	}
	return w.Flush()
}
