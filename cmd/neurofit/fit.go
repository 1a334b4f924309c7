package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"neurofit/lib/model"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/training"
)

func init() { addCommand(newFitCommand) }

func newFitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fit METHOD FILE... -o MODEL",
		Short: "Fit a model to current-clamp recordings",
		Long:  "Fit a model to current-clamp recordings. With no options, a method chooses its\nsettings from the training data. `neurofit fit METHOD --help` lists its options.",
		Example: `  neurofit fit ddf cell.csv -o cell.model
  neurofit fit ddf v.dat --current i.dat --dt 0.02ms --current-unit nA -o cell.model`,
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true}, // So that the method is what is reported.
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return usageErrorf("name a method: %s", methodNames())
			}
			return usageErrorf("unknown method %q; choose from %s", args[0], methodNames())
		},
	}
	for _, m := range methods {
		cmd.AddCommand(newFitMethodCommand(m))
	}
	return cmd
}

func newFitMethodCommand(m method) *cobra.Command {
	cmd := &cobra.Command{Use: m.name + " FILE... -o MODEL", Short: m.short, Long: m.long, Args: cobra.MinimumNArgs(1)}
	request, output := fitRequest{cmd: cmd, input: &inputFlags{}, read: new([]recording.Circuit)}, ""
	request.input.registerForModel(cmd.Flags())
	cmd.Flags().Uint64Var(&request.seed, "seed", 1, "seed of the random choices; equal seeds give equal fits")
	cmd.Flags().IntVar(&request.workers, "workers", 0, "cores to use (default all)")
	outputFlag(cmd, &output, "model `file` to write")
	fit := m.fitter(cmd.Flags())

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if request.workers < 0 {
			return usageErrorf("--workers must not be negative")
		}
		if err := checkOutput(output, slices.Concat(args, request.input.currents)...); err != nil {
			return err
		}
		display, began := progress.NewDisplay(cmd.ErrOrStderr()), time.Now()
		request.paths, request.progress = args, display.Report
		file, fitErr := fit(cmd.Context(), request)
		display.Clear()
		if file.Method == "" || cmd.Context().Err() != nil {
			return errors.Join(fitErr, cmd.Context().Err())
		}
		opened, err := m.open(file) // What cannot be opened again is not written.
		if err == nil && !m.passive {
			err = checkFiring(cmd.Context(), opened, *request.read, &file)
		}
		if err == nil {
			err = file.Save(output)
		}
		if err != nil {
			return errors.Join(fitErr, err)
		}
		printFacts(cmd.OutOrStdout(), opened.facts)
		warn(cmd, file.Warnings...)
		fmt.Fprintf(cmd.ErrOrStderr(), "wrote %s after %.1f s\n", output, time.Since(began).Seconds())
		return fitErr
	}
	return cmd
}

func checkFiring(ctx context.Context, opened openModel, sweeps []recording.Circuit, file *model.File) error {
	warnings, err := training.CheckFiring(ctx, func(ctx context.Context, histories [][]float64, drives []recording.Stimulus) ([][]float64, error) {
		result, err := opened.predict(ctx, histories, drives, false)
		return result.voltages, err
	}, sweeps)
	if err != nil && ctx.Err() == nil { // The fit is worth more than its check.
		warnings = []string{fmt.Sprint("the model could not be run on its training data: ", err)}
	}
	file.Warnings = slices.Concat(file.Warnings, warnings)
	return ctx.Err()
}
