package main

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"neurofit/internal/num"
	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/spike"
)

func init() { addCommand(newScoreCommand) }

// cellScores is what score prints of one cell.
type cellScores struct {
	score.Summary
	Separation *float64 `json:"separation"` // Nil where it is not defined.
	From       float64  `json:"from_ms"`
	To         float64  `json:"to_ms"`
	Threshold  float64  `json:"threshold_mV"`
}

// scoreReport is the JSON. It begins with the first cell's scores, and lists all if there are several.
type scoreReport struct {
	cellScores
	Cells []cellScores `json:"cells,omitempty"`
}

type scoreFlags struct {
	input     inputFlags
	threshold float64 // mV.
	asJSON    bool
}

func newScoreCommand() *cobra.Command {
	var f scoreFlags
	cmd := &cobra.Command{
		Use:   "score TRUTH PREDICTION",
		Short: "Compare a forecast with a recording",
		Long: `Compare the voltages of two files over the time that they share: RMSE,
correlation, spike counts, and the coincidence factor, which is 1 when the
spikes agree to ±2 or ±4 ms and about 0 by chance. The separation is the RMM
paper's score, which forgives tens of ms. Each cell of a circuit is scored.

The reading flags describe TRUTH. PREDICTION is a file as predict writes it.`,
		Example: "  neurofit score test.csv forecast.csv --window 100ms:",
		Args:    cobra.ExactArgs(2),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0], args[1]) },
	}
	flags := cmd.Flags()
	f.input.register(flags)
	flags.Float64Var(&f.threshold, "threshold", 0,
		"count every crossing of this level in `mV`, and not the spikes that info finds")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON")
	return cmd
}

func (f scoreFlags) run(cmd *cobra.Command, truthPath, forecastPath string) error {
	if !num.Finite(f.threshold) {
		return usageErrorf("--threshold must be a number of mV")
	}
	forecast, err := f.loadForecast(cmd, forecastPath)
	if err != nil {
		return err
	}
	truth, err := loadOneSweep(cmd, f.input, truthPath, len(forecast) > 1)
	if err != nil {
		return err
	}
	if len(truth) != len(forecast) {
		const format = "%s has %d cell(s) but %s has %d; choose as many with --voltage-channel"
		return fmt.Errorf(format, truthPath, len(truth), forecastPath, len(forecast))
	}
	cells := make([]cellScores, len(truth))
	for k := range cells {
		truth[k], forecast[k], err = overlap(truth[k], forecast[k])
		if err != nil {
			return err
		}
		cells[k] = f.compare(cmd, truth[k], forecast[k])
	}
	warnOfHistory(cmd, truth[0], forecast[0])
	return f.print(cmd.OutOrStdout(), cells)
}

func (f scoreFlags) compare(cmd *cobra.Command, truth, forecast recording.Recording) cellScores {
	scores := cellScores{From: truth.Start, To: truth.Start + truth.Duration(), Threshold: f.threshold}
	if cmd.Flags().Changed("threshold") {
		scores.Summary = score.Summarize(truth.Voltage, forecast.Voltage, truth.Step, f.threshold)
	} else {
		found := spike.In(truth)
		forecastSpikes := spike.InForecast(truth, forecast.Voltage, found.Threshold)
		scores.Summary = score.SummarizeSpikes(truth.Voltage, forecast.Voltage, truth.Step, found.Times, forecastSpikes)
		scores.Threshold = found.Threshold
	}
	if paper := (score.Separation{}); paper.IsDefined(truth.Voltage, truth.Step) {
		scores.Separation = new(paper.Score(truth.Voltage, forecast.Voltage, truth.Step))
	}
	return scores
}

func (f scoreFlags) print(out io.Writer, cells []cellScores) error {
	report := scoreReport{cellScores: cells[0]}
	facts := cells[0].facts()
	if len(cells) > 1 {
		report.Cells, facts = cells, nil
		for k, cell := range cells {
			facts = append(facts, model.Fact{Name: "cell", Value: strconv.Itoa(k + 1)})
			for _, fact := range cell.facts() {
				facts = append(facts, model.Fact{Name: "  " + fact.Name, Value: fact.Value})
			}
		}
	}
	if f.asJSON {
		return printJSON(out, report)
	}
	printFacts(out, facts)
	return nil
}

func (r cellScores) facts() []model.Fact {
	separation := "none: it needs over 600 ms, with spikes"
	if r.Separation != nil {
		separation = fmt.Sprintf("%.3f (the RMM paper's score)", *r.Separation)
	}
	spikes := fmt.Sprintf("%d forecast, %d true (threshold %.3g mV)", r.ForecastSpikes, r.TrueSpikes, r.Threshold)
	return []model.Fact{
		{Name: "window", Value: fmt.Sprintf("%.8g to %.8g ms", r.From, r.To)},
		{Name: "RMSE", Value: fmt.Sprintf("%.2f mV", r.RMSE)},
		{Name: "correlation", Value: fmt.Sprintf("%.3f", r.Correlation)},
		{Name: "spikes", Value: spikes},
		{Name: "coincidence", Value: fmt.Sprintf("%.3f at ±2 ms, %.3f at ±4 ms", r.Coincidence2, r.Coincidence4)},
		{Name: "separation", Value: separation},
	}
}

// loadOneSweep reads all the cells of a file's only sweep, or one.
func loadOneSweep(cmd *cobra.Command, input inputFlags, path string, allCells bool) (recording.Circuit, error) {
	sweeps, err := input.loadCircuits(cmd, allCells, path)
	if err != nil {
		return nil, err
	}
	if len(sweeps) > 1 {
		return nil, fmt.Errorf("%s has %d sweeps; choose one with --sweep", path, len(sweeps))
	}
	return sweeps[0], nil
}

// loadForecast reads the voltages of a file as predict writes it. Any other file is read with the truth's flags.
func (f scoreFlags) loadForecast(cmd *cobra.Command, path string) (recording.Circuit, error) {
	channels := f.input.base.VoltageChannel
	wantsOneCell := channels != "" && !strings.Contains(channels, ",")
	var plain inputFlags
	plain.base.CurrentChannel = "none"
	if forecast, err := loadOneSweep(cmd, plain, path, true); err == nil && (len(forecast) == 1 || !wantsOneCell) {
		return forecast, nil
	}
	likeTruth := inputFlags{base: f.input.base}
	likeTruth.base.CurrentChannel = "none"
	return loadOneSweep(cmd, likeTruth, path, !wantsOneCell)
}

// overlap cuts two recordings to the time that they share.
func overlap(a, b recording.Recording) (recording.Recording, recording.Recording, error) {
	if !recording.SameStep(a.Step, b.Step) {
		const format = "%s has a step of %g ms but %s has %g ms; use --resample %gms"
		return a, b, fmt.Errorf(format, a.Name, a.Step, b.Name, b.Step, b.Step)
	}
	shift := a.Samples(b.Start - a.Start) // Sample i of a is sample i − shift of b.
	from, to := max(shift, 0), min(a.Len(), b.Len()+shift)
	if to-from < 2 {
		const format = "%s and %s share no time; score a forecast against its own recording"
		return a, b, fmt.Errorf(format, withSpan(a), withSpan(b))
	}
	return a.Slice(from, to), b.Slice(from-shift, to-shift), nil
}

func withSpan(r recording.Recording) string {
	return fmt.Sprintf("%s (%g to %g ms)", r.Name, r.Start, r.Start+r.Duration())
}

// warnOfHistory tells when the forecast begins with a copy of the truth.
func warnOfHistory(cmd *cobra.Command, truth, forecast recording.Recording) {
	const rounding = 1e-3 // mV.
	same := 0
	for same < truth.Len() && math.Abs(truth.Voltage[same]-forecast.Voltage[same]) < rounding {
		same++
	}
	isNegligible := same < truth.Len()/100+2
	if same == truth.Len() || isNegligible {
		return
	}
	end := fmt.Sprintf("%.6g", truth.Time(same))
	warn(cmd, "the files agree exactly until "+end+" ms, which flatters the scores; "+
		"--window "+end+"ms: leaves that history out")
}
