package main

import (
	"fmt"
	"io"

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

// provenance tells where a model came from.
func provenance(file model.File) []model.Fact {
	var about model.Opened
	about.Add("method", file.Method)
	about.Add("units", fmt.Sprintf("%s, %s, %s", file.Units.Time, file.Units.Voltage, file.Units.Current.Symbol()))
	for _, s := range file.Training {
		sweep := fmt.Sprintf("%s: %d samples, %g ms apart, sha256 %.12s", s.Name, s.Samples, s.Step, s.SHA256)
		about.Add("trained on", sweep)
	}
	for _, seen := range file.Seen {
		about.Add("training current", seen.Describe(file.Units.Current))
	}
	return about.Facts
}

func printParameters(out io.Writer, parameters []model.Parameter) error {
	if len(parameters) == 0 {
		return nil
	}
	w := newTable(out)
	fmt.Fprintln(w, "\nparameter\tvalue\tunit")
	for _, p := range parameters {
		fmt.Fprintf(w, "%s\t%.5g\t%s\t%s\n", p.Name, p.Value, p.Unit, p.Note)
	}
	return w.Flush()
}
