// Command neurofit fits neuron models to recordings and forecasts with them.
// Run `neurofit help` for its commands.
//
// Each command has a file of its name, which parses flags and calls the library. method_NAME.go has the flags of
// `fit NAME`, and simulate_NAME.go adds models to `simulate`. All commands read through input.go,
// and write through output.go.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"neurofit/internal/atomicfile"
	"neurofit/lib/device"

	"github.com/spf13/cobra"
)

// Exit codes.
const (
	exitFailure     = 1 // Bad input or a failed fit.
	exitUsage       = 2
	exitInterrupted = 130
)

// commands holds the constructor of each command. A command's file adds its
// own with addCommand.
var commands []func() *cobra.Command

func addCommand(constructor func() *cobra.Command) { commands = append(commands, constructor) }

func main() {
	os.Exit(run(atomicfile.StopOnSignal(), os.Args[1:], os.Stdout, os.Stderr))
}

// run executes a command line, and returns the exit code.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	started := false // Whatever fails before a command starts is bad usage.
	root := &cobra.Command{
		Use:           "neurofit",
		Short:         "Fit neuron models to recordings, and forecast with them",
		Version:       version() + "\nkernels: " + device.Kernels(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
			started = err == nil
			return err
		},
	}
	for _, constructor := range commands {
		root.AddCommand(constructor())
	}
	root.SetArgs(args)
	results := &watchedWriter{Writer: stdout}
	root.SetOut(results)
	root.SetErr(stderr)

	cmd, err := root.ExecuteContextC(ctx)
	if results.err != nil {
		err = fmt.Errorf("the result could not be printed: %w", results.err)
	}
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil || errors.Is(err, atomicfile.ErrStopped):
		fmt.Fprintln(stderr, "neurofit: interrupted")
		return exitInterrupted
	case !started || errors.As(err, new(usageError)):
		fmt.Fprintf(stderr, "neurofit: %v\n", err)
		fmt.Fprintf(stderr, "Usage: %s\nRun `%s --help` for more.\n", cmd.UseLine(), cmd.CommandPath())
		return exitUsage
	default:
		fmt.Fprintf(stderr, "neurofit: %v\n", err)
		return exitFailure
	}
}

// usageError marks a mistake in the command line rather than in a file.
type usageError struct{ error }

func usageErrorf(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// revision is the commit, where the linker sets it: see tools/revision.sh.
var revision string

// version names the commit, from the linker or else from Go's own stamp.
func version() string {
	if revision != "" {
		return revision
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
