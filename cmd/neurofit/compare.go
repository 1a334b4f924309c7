package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"neurofit/internal/filekind"
	"neurofit/lib/compare"
	"neurofit/lib/method"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
)

func init() { addCommand(newCompareCommand) }

const maxSeeds = 100

type compareFlags struct {
	train, test    inputFlags
	tests, methods []string
	settings       compare.Settings
	history        milliseconds
	output         string
	asJSON         bool
}

func newCompareCommand() *cobra.Command {
	var f compareFlags
	cmd := &cobra.Command{
		Use:   "compare FILE... [--test FILE] -o REPORT.html",
		Short: "Fit every method to a cell, and say which to trust",
		Long: `Fit every method and baseline to the FILEs, score their forecasts of the test,
and write one page with the verdict. Each method is tried once, the likely winners
first, and then with further seeds while the budget lasts. A family of steps needs
no --test: every other step is held out.

--sweep, --window and --current choose the training data; --test-sweep,
--test-window and --test-current choose the test. The other reading flags apply
to both. Give --test once per repeat of a stimulus to see the cell's own score.`,
		Example: `  neurofit compare steps.abf -o report.html
  neurofit compare epoch1.csv --test epoch2.csv -o report.html
  neurofit compare cell.abf --window 0s:10s --test cell.abf --test-window 10s: -o report.html`,
		Args: cobra.MinimumNArgs(1),
		RunE: f.run,
	}
	flags := cmd.Flags()
	f.train.registerForModel(flags)
	flags.StringArrayVar(&f.tests, "test", nil, "`file` on which to score the forecasts; may be repeated")
	flags.StringArrayVar(&f.test.currents, "test-current", nil,
		"`file` that holds the test's current; once for each --test")
	flags.Var((*sweepList)(&f.test.base.Sweeps), "test-sweep", "sweeps of the test to read (default all)")
	flags.Var(windowValue{&f.test.base.Window}, "test-window", "part of each test sweep to read")
	flags.Var((*levelList)(&f.test.base.Levels), "test-levels", "--levels for a test in another file")
	flags.Var(&f.history, "history", "how much of the test's voltage starts each forecast "+historyDefault)
	flags.StringSliceVar(&f.methods, "methods", nil, "`names` of the methods to try (default all)")
	flags.IntVar(&f.settings.Seeds, "seeds", 3, "most fits per method")
	flags.Uint64Var(&f.settings.Seed, "seed", 1, "the first seed")
	flags.DurationVar(&f.settings.Budget, "budget", compare.DefaultBudget, "time for all fits and their scoring")
	flags.IntVar(&f.settings.Workers, "workers", 0, "fits to run at once (default one per core)")
	flags.StringVarP(&f.output, "output", "o", "", "HTML `file` to write")
	forceFlag(cmd)
	flags.BoolVar(&f.asJSON, "json", false, "print the table as JSON")
	return cmd
}

func (f *compareFlags) run(cmd *cobra.Command, paths []string) error {
	if err := f.chooseMethods(); err != nil {
		return err
	}
	s := f.settings
	badSeeds := s.Seeds < 1 || s.Seeds > maxSeeds
	badHistory := cmd.Flags().Changed("history") && !(f.history > 0)
	if badSeeds || badHistory || s.Budget < time.Millisecond || s.Workers < 0 {
		const format = "--seeds must be from 1 to %d, and --budget, --history and --workers must be positive"
		return usageErrorf(format, maxSeeds)
	}
	if f.output != "" {
		inputs := slices.Concat(paths, f.tests, f.train.currents, f.test.currents)
		if err := checkOutput(cmd, f.output, filekind.Report, inputs...); err != nil {
			return err
		}
	}
	problem, err := f.load(cmd, paths)
	if err != nil {
		return err
	}
	display := progress.NewDisplay(cmd.ErrOrStderr())
	f.settings.Progress = display.Report
	result, err := compare.Run(cmd.Context(), problem, f.settings)
	display.Clear()
	if err != nil {
		return err
	}
	if err := f.print(cmd, result); err != nil {
		return err
	}
	if !slices.ContainsFunc(result.Rows, func(row compare.Row) bool { return row.Scored > 0 }) {
		return fmt.Errorf("%s: no method gave a forecast; see the reasons above", paths[0])
	}
	result.Arguments = f.arguments(cmd, paths)
	return write(cmd, output{path: f.output, kind: filekind.Report, fill: result.WriteHTML})
}

// chooseMethods keeps those that --methods names, in the list's order. Auto takes part only if it is named.
func (f *compareFlags) chooseMethods() error {
	all := compare.Methods()
	if auto := method.Auto(); slices.Contains(f.methods, auto.Name) {
		all = append(all, auto)
	}
	for _, name := range f.methods {
		if !slices.ContainsFunc(all, func(m compare.Method) bool { return m.Name == name }) {
			return usageErrorf("unknown method %q; choose from %s", name, strings.Join(method.Names(), ", "))
		}
	}
	isLeftOut := func(m compare.Method) bool { return len(f.methods) > 0 && !slices.Contains(f.methods, m.Name) }
	f.settings.Methods = slices.DeleteFunc(all, isLeftOut)
	return nil
}

// checkTestFlags refuses flags of the test that do not go with the --test files.
func (f *compareFlags) checkTestFlags(paths []string) error {
	if n := len(f.test.currents); n > 0 && n != len(f.tests) {
		return usageErrorf("give --test-current once for each --test (got %d for %d)", n, len(f.tests))
	}
	if len(f.tests) == 0 && (f.test.base.Sweeps != nil || f.test.base.Window != nil) {
		return usageErrorf("--test-sweep and --test-window need --test, which may name the training file again")
	}
	isOtherFile := len(f.tests) > 0 && !slices.Equal(f.tests, paths)
	if isOtherFile && f.train.base.Levels != "" && f.test.base.Levels == "" {
		return usageErrorf("--levels lists the steps of the training data; list those of the test with --test-levels")
	}
	return nil
}

// load reads the training data and the test. Without --test, it splits a family of steps into both.
func (f *compareFlags) load(cmd *cobra.Command, paths []string) (compare.Problem, error) {
	if err := f.checkTestFlags(paths); err != nil {
		return compare.Problem{}, err
	}
	train, err := f.train.load(cmd, paths...)
	if err != nil {
		return compare.Problem{}, err
	}
	if err := needCurrent(train...); err != nil {
		return compare.Problem{}, err
	}
	if len(f.tests) == 0 {
		problem, err := compare.SplitSteps(train, f.historyFor(train))
		if err != nil {
			const remedy = "give another recording with --test, or a later stretch with --test and --test-window"
			return problem, usageErrorf("%v; %s", err, remedy)
		}
		return problem, nil
	}
	test, err := f.loadTest(cmd)
	if err != nil {
		return compare.Problem{}, err
	}
	return compare.NewProblem(train, test, f.historyFor(test))
}

// testInput reads the test as the training data were read, but with its own sweeps, window, levels and currents.
func (f *compareFlags) testInput() *inputFlags {
	input := &inputFlags{base: f.train.base, currents: f.test.currents, forModel: true}
	input.base.Sweeps = f.test.base.Sweeps
	input.base.Window = f.test.base.Window
	input.base.Levels = cmp.Or(f.test.base.Levels, f.train.base.Levels)
	return input
}

func (f *compareFlags) loadTest(cmd *cobra.Command) ([]recording.Recording, error) {
	test, err := f.testInput().load(cmd, f.tests...)
	if err != nil {
		return nil, err
	}
	for _, sweep := range test {
		if sweep.Current == nil {
			const format = "%s: the test has no injected current; give one with --test-current FILE"
			return nil, fmt.Errorf(format, sweep.Name)
		}
	}
	return test, nil
}

func (f *compareFlags) historyFor(sweeps []recording.Recording) float64 {
	if f.history > 0 {
		return float64(f.history)
	}
	return protocol.History(sweeps...)
}

func (f *compareFlags) print(cmd *cobra.Command, result compare.Result) error {
	for _, row := range result.Rows {
		for _, message := range row.Messages() {
			warn(cmd, row.Method+": "+message)
		}
	}
	if f.asJSON {
		return printJSON(cmd.OutOrStdout(), result)
	}
	return printComparison(cmd.OutOrStdout(), result)
}

func printComparison(out io.Writer, result compare.Result) error {
	w := newTable(out)
	printRows := func(table [][]string) {
		for _, row := range table {
			fmt.Fprintln(w, strings.Join(row, "\t"))
		}
	}
	printRows(result.Table())
	if result.Repeatability != nil {
		fmt.Fprintf(w, "the cell itself\t%.2f\n", *result.Repeatability)
	}
	for _, table := range [][][]string{result.RepeatTable(), result.StepTable()} {
		if len(table) > 0 {
			fmt.Fprintln(w)
			printRows(table)
		}
	}
	fmt.Fprintln(w)
	fmt.Fprintln(w, strings.TrimSpace(result.Verdict+"\n"+result.Resolution))
	for _, caution := range result.Cautions {
		fmt.Fprintln(w, caution)
	}
	return w.Flush()
}
