package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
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
	flags.StringArrayVar(&f.test.currents, "test-current", nil, "`file` that holds the test's current; once for each --test")
	flags.Var((*sweepList)(&f.test.base.Sweeps), "test-sweep", "sweeps of the test to read (default all)")
	flags.Var(windowValue{&f.test.base.Window}, "test-window", "part of each test sweep to read")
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
	if s := f.settings; s.Seeds < 1 || s.Seeds > maxSeeds || s.Budget < time.Millisecond || s.Workers < 0 || cmd.Flags().Changed("history") && !(f.history > 0) {
		return usageErrorf("--seeds must be from 1 to %d, and --budget, --history and --workers must be positive", maxSeeds)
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
	if display.Clear(); err != nil {
		return err
	}
	if err := f.print(cmd, result); err != nil {
		return err
	}
	if !slices.ContainsFunc(result.Rows, func(row compare.Row) bool { return row.Scored > 0 }) {
		return fmt.Errorf("%s: no method gave a forecast; see the reasons above", paths[0])
	}
	return write(cmd, output{f.output, filekind.Report, result.WriteHTML})
}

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
	f.settings.Methods = slices.DeleteFunc(all, func(m compare.Method) bool { return len(f.methods) > 0 && !slices.Contains(f.methods, m.Name) })
	return nil
}

func (f *compareFlags) load(cmd *cobra.Command, paths []string) (compare.Problem, error) {
	if n := len(f.test.currents); n > 0 && n != len(f.tests) {
		return compare.Problem{}, usageErrorf("give --test-current once for each --test (got %d for %d)", n, len(f.tests))
	}
	if len(f.tests) == 0 && (f.test.base.Sweeps != nil || f.test.base.Window != nil) {
		return compare.Problem{}, usageErrorf("--test-sweep and --test-window need --test, which may name the training file again")
	}
	train, err := f.train.load(cmd, paths...)
	if err = cmp.Or(err, needCurrent(train...)); err != nil {
		return compare.Problem{}, err
	}
	if len(f.tests) == 0 {
		problem, err := compare.SplitSteps(train, f.historyFor(train))
		if err != nil {
			err = usageErrorf("%v; give another recording with --test, or a later stretch with --test and --test-window", err)
		}
		return problem, err
	}
	options := f.train.base
	options.Sweeps, options.Window = f.test.base.Sweeps, f.test.base.Window
	test, err := (&inputFlags{base: options, currents: f.test.currents, forModel: true}).load(cmd, f.tests...)
	if err != nil {
		return compare.Problem{}, err
	}
	if i := slices.IndexFunc(test, func(r recording.Recording) bool { return r.Current == nil }); i >= 0 {
		return compare.Problem{}, fmt.Errorf("%s: the test has no injected current; give one with --test-current FILE", test[i].Name)
	}
	return compare.NewProblem(train, test, f.historyFor(test))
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
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	printTable := func(before string, table [][]string) {
		for _, line := range table {
			fmt.Fprintln(w, before+strings.Join(line, "\t"))
			before = ""
		}
	}
	if printTable("", result.Table()); result.Repeatability != nil {
		fmt.Fprintf(w, "the cell itself\t%.2f\n", *result.Repeatability)
	}
	printTable("\n", result.RepeatTable())
	printTable("\n", result.StepTable())
	fmt.Fprintf(w, "\n%s\n", strings.Join(slices.Concat([]string{strings.TrimSpace(result.Verdict + "\n" + result.Resolution)}, result.Cautions), "\n"))
	return w.Flush()
}
