package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"neurofit/lib/export"
	"neurofit/lib/neuron/compartment"
)

func init() { addCommand(newExportCommand) }

type exportFlags struct {
	to, population, output string
	cell                   string
	member                 int
}

func newExportCommand() *cobra.Command {
	var f exportFlags
	cmd := &cobra.Command{
		Use:   "export MODEL --to neuron|neuroml -o FOLDER",
		Short: "Write a model for NEURON, or as NeuroML",
		Long: `Write a model for another simulator, with a reference trace to check it against. MODEL is one of:

  a fit of auto, conductance, rpda or passive, or of iaf, ddf or one cell's rmm, which go to NEURON only
  a TOML description, or a built-in one: ` + strings.Join(compartment.Names(), ", ") + `
  a table that ` + "`neurofit population`" + ` wrote`,
		Example: `  neurofit export cell.model --to neuron -o my-cell
  cd my-cell && nrnivmodl && python run.py
  neurofit export population.csv --cell LP --member 3 -o one-neuron`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	cmd.Flags().StringVar(&f.to, "to", "neuron", "`simulator`: neuron or neuroml")
	cmd.Flags().StringVar(&f.population, "population", "",
		"export a neuron of MODEL for each row of this `table` of quantities")
	cmd.Flags().StringVar(&f.cell, "cell", "", "of a population, export only the neurons with this `ID`")
	cmd.Flags().IntVar(&f.member, "member", 0,
		"of a population or its --cell, export only the neuron with this `number`, from 0")
	outputFlag(cmd, &f.output, "`folder` to write; for NeuroML, a name that ends in .nml gives that file alone")
	return cmd
}

func (f exportFlags) run(cmd *cobra.Command, path string) error {
	f.to = strings.ToLower(f.to)
	if f.to != "neuron" && f.to != "neuroml" {
		return usageErrorf("--to is %q; give neuron or neuroml", f.to)
	}
	if f.output == "" {
		return usageErrorf("the output needs a folder's name")
	}
	cell, err := f.load(cmd, path)
	if err != nil {
		return err
	}
	translate := cell.NEURON
	if f.to == "neuroml" {
		translate = cell.NeuroML
	}
	bundle, err := translate(cmd.Context())
	if err != nil {
		return inFile(path, err)
	}
	warn(cmd, bundle.Warnings...)
	bundle.Force = isForced(cmd)
	err = f.save(bundle, path, f.population)
	if errors.Is(err, export.ErrNotOurs) {
		return fmt.Errorf("%w, or add --force to replace it", err)
	}
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "wrote %s; %s\n", f.output, f.nextStep())
	return nil
}

// wantsOneFile reports whether the output is a NeuroML document alone, and not a folder.
func (f exportFlags) wantsOneFile() bool {
	return f.to == "neuroml" && strings.EqualFold(filepath.Ext(f.output), ".nml")
}

// save writes the bundle, unless that would overwrite one of the inputs.
func (f exportFlags) save(bundle export.Bundle, inputs ...string) error {
	if f.wantsOneFile() {
		if err := checkNoInput(f.output, inputs...); err != nil {
			return err
		}
		return bundle.WriteNeuroML(f.output)
	}
	for name := range bundle.Files {
		if err := checkNoInput(filepath.Join(f.output, name), inputs...); err != nil {
			return err
		}
	}
	return bundle.Write(f.output)
}

// nextStep tells the user what to do with the export.
func (f exportFlags) nextStep() string {
	switch {
	case f.wantsOneFile():
		return "`pynml -validate` checks it"
	case f.to == "neuroml":
		return "`pynml LEMS_check.xml -nogui` runs it there"
	}
	return "run `nrnivmodl` and then `python run.py` there"
}
