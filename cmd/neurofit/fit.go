package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"neurofit/internal/filekind"
	"neurofit/lib/method"
	"neurofit/lib/model"
	"neurofit/lib/progress"
)

func init() { addCommand(newFitCommand) }

// methodFlags is the help and the flags of a method that has its own, in the file method_NAME.go.
type methodFlags struct {
	help    string
	declare func(*pflag.FlagSet) configure
}

// configure returns a method with the settings that its flags give.
type configure func(*cobra.Command) (model.Method, error)

// ownFlags holds them by the method's name.
var ownFlags = map[string]methodFlags{}

func newFitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fit METHOD FILE... -o MODEL",
		Short: "Fit a model to current-clamp recordings",
		Long: "Fit a model to current-clamp recordings. With no options, a method chooses its\n" +
			"settings from the training data. `neurofit fit METHOD --help` lists its options.",
		Example: `  neurofit fit auto cell.abf -o cell.model
  neurofit fit conductance 'cell/*IDrest*' -o cell.model
  neurofit fit ddf v.dat --current i.dat --dt 0.02ms --current-unit nA -o cell.model`,
	}
	return withEachMethod(cmd, newFitMethodCommand)
}

// withEachMethod gives a command a subcommand for each method.
func withEachMethod(cmd *cobra.Command, subcommand func(model.Method) *cobra.Command) *cobra.Command {
	// This runs only if no method matched. That is the mistake to report, and not the flags that follow it.
	cmd.FParseErrWhitelist = cobra.FParseErrWhitelist{UnknownFlags: true}
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return usageErrorf("name a method: %s", strings.Join(method.Names(), ", "))
		}
		_, err := method.ByName(args[0])
		return usageError{err}
	}
	for _, m := range append(method.All(), method.Auto()) {
		cmd.AddCommand(subcommand(m))
	}
	return cmd
}

type fitFlags struct {
	input     inputFlags
	options   model.Options
	output    string
	configure configure
}

func newFitMethodCommand(m model.Method) *cobra.Command {
	var f fitFlags
	cmd := &cobra.Command{
		Use:   m.Name + " FILE... -o MODEL",
		Short: m.Summary,
		Long:  ownFlags[m.Name].help,
		Args:  cobra.MinimumNArgs(1),
		RunE:  f.run,
	}
	f.register(cmd, m, "model `file` to write")
	return cmd
}

// register adds the flags of reading, of every fit, and of the method's own.
func (f *fitFlags) register(cmd *cobra.Command, m model.Method, outputUsage string) {
	flags := cmd.Flags()
	flags.Uint64Var(&f.options.Seed, "seed", 1, "seed of the random choices; equal seeds give equal fits")
	flags.IntVar(&f.options.Workers, "workers", 0, "cores to use (default all)")
	outputFlag(cmd, &f.output, outputUsage)
	f.configure = func(*cobra.Command) (model.Method, error) { return m, nil }
	if own, hasOwn := ownFlags[m.Name]; hasOwn {
		f.configure = own.declare(flags)
	}
	f.input.registerForModel(flags)
}

func (f *fitFlags) run(cmd *cobra.Command, paths []string) error {
	if f.options.Workers < 0 {
		return usageErrorf("--workers must not be negative")
	}
	if err := checkOutput(cmd, f.output, filekind.Model, slices.Concat(paths, f.input.currents)...); err != nil {
		return err
	}
	began := time.Now()
	display := progress.NewDisplay(cmd.ErrOrStderr())
	m, err := f.configure(cmd)
	if err != nil {
		return err
	}
	sweeps, err := f.input.loadCircuits(cmd, m.Circuits, paths...)
	if err != nil {
		return err
	}
	if err := needCurrent(slices.Concat(sweeps...)...); err != nil {
		return err
	}
	f.options.Progress = display.Report
	fitted, fitErr := method.FitWith(cmd.Context(), m, sweeps, f.options)
	display.Clear()
	if fitted == nil || cmd.Context().Err() != nil {
		return errors.Join(fitErr, cmd.Context().Err())
	}
	// A fit that failed may still have reached a model. That is written, and the command fails afterwards.
	if err := write(cmd, output{path: f.output, kind: filekind.Model, fill: fitted.Encode}); err != nil {
		return errors.Join(fitErr, err)
	}
	printFacts(cmd.OutOrStdout(), fitted.Facts)
	warn(cmd, fitted.Warnings...)
	fmt.Fprintf(cmd.ErrOrStderr(), "wrote %s after %.1f s\n", f.output, time.Since(began).Seconds())
	return fitErr
}
