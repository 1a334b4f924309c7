package main

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"neurofit/internal/num"
	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/spike"
)

func init() { addCommand(newScoreCommand) }

// scoreReport is what score prints.
type scoreReport struct {
	score.Summary
	From      float64 `json:"from_ms"`
	To        float64 `json:"to_ms"`
	Threshold float64 `json:"threshold_mV"`
}

func newScoreCommand() *cobra.Command {
	var (
		input     inputFlags
		threshold float64
		asJSON    bool
	)
	cmd := &cobra.Command{
		Use:   "score TRUTH PREDICTION",
		Short: "Compare a forecast with a recording",
		Long: `Compare the voltages of two files over the time that they share: RMSE,
correlation, spike counts, and the coincidence factor, which is 1 when the
spikes agree to ±2 or ±4 ms and about 0 by chance.

The reading flags describe TRUTH. PREDICTION is a file as predict writes it.`,
		Example: "  neurofit score test.csv forecast.csv --window 100ms:",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			truth, forecast, err := loadPair(cmd, &input, args[0], args[1])
			if err != nil {
				return err
			}
			if !num.Finite(threshold) {
				return usageErrorf("--threshold must be a number of mV")
			}
			warn(cmd, historyWarning(truth, forecast)...)
			report := scoreReport{From: truth.Start, To: truth.Start + truth.Duration(), Threshold: threshold}
			if cmd.Flags().Changed("threshold") {
				report.Summary = score.Summarize(truth.Voltage, forecast.Voltage, truth.Step, threshold)
			} else {
				found := spike.In(truth)
				got := spike.InForecast(truth, forecast.Voltage, found.Threshold)
				report.Summary = score.SummarizeSpikes(truth.Voltage, forecast.Voltage, truth.Step, found.Times, got)
				report.Threshold = found.Threshold
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), report)
			}
			printFacts(cmd.OutOrStdout(), report.facts())
			return nil
		},
	}
	input.register(cmd.Flags())
	cmd.Flags().Float64Var(&threshold, "threshold", 0, "count every crossing of this level in `mV`, and not the spikes that info finds")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func (r scoreReport) facts() []model.Fact {
	return []model.Fact{
		{Name: "window", Value: fmt.Sprintf("%.8g to %.8g ms", r.From, r.To)},
		{Name: "RMSE", Value: fmt.Sprintf("%.2f mV", r.RMSE)},
		{Name: "correlation", Value: fmt.Sprintf("%.3f", r.Correlation)},
		{Name: "spikes", Value: fmt.Sprintf("%d forecast, %d true (threshold %.3g mV)", r.ForecastSpikes, r.TrueSpikes, r.Threshold)},
		{Name: "coincidence", Value: fmt.Sprintf("%.3f at ±2 ms, %.3f at ±4 ms", r.Coincidence2, r.Coincidence4)},
	}
}

// loadPair reads both files, and cuts them to the time that they share.
func loadPair(cmd *cobra.Command, input *inputFlags, truthPath, forecastPath string) (truth, forecast recording.Recording, err error) {
	truths, err := input.load(cmd, truthPath)
	if err != nil {
		return truth, forecast, err
	}
	if len(truths) > 1 {
		return truth, forecast, fmt.Errorf("%s has %d sweeps; choose one with --sweep", truthPath, len(truths))
	}
	var plain inputFlags
	plain.base.CurrentChannel = "none"
	forecasts, err := plain.load(cmd, forecastPath)
	if err != nil || len(forecasts) > 1 {
		// Not a single plain forecast: read it as the truth was read.
		like := inputFlags{base: input.base}
		like.base.CurrentChannel = "none"
		if forecasts, err = like.load(cmd, forecastPath); err != nil {
			return truth, forecast, err
		}
	}
	if len(forecasts) > 1 {
		return truth, forecast, fmt.Errorf("%s has %d sweeps; choose one with --sweep", forecastPath, len(forecasts))
	}
	return overlap(truths[0], forecasts[0])
}

func overlap(a, b recording.Recording) (recording.Recording, recording.Recording, error) {
	if !recording.SameStep(a.Step, b.Step) {
		return a, b, fmt.Errorf("%s has a step of %g ms but %s has %g ms; use --resample %[4]gms", a.Name, a.Step, b.Name, b.Step)
	}
	shift := a.Samples(b.Start - a.Start)
	from, to := max(shift, 0), min(a.Len(), b.Len()+shift)
	if to-from < 2 {
		return a, b, fmt.Errorf("%s (%g to %g ms) and %s (%g to %g ms) share no time; score a forecast against its own recording",
			a.Name, a.Start, a.Start+a.Duration(), b.Name, b.Start, b.Start+b.Duration())
	}
	return a.Slice(from, to), b.Slice(from-shift, to-shift), nil
}

// historyWarning tells when the forecast begins with a copy of the truth.
func historyWarning(truth, forecast recording.Recording) []string {
	const rounding = 1e-3 // mV.
	same := 0
	for same < truth.Len() && math.Abs(truth.Voltage[same]-forecast.Voltage[same]) < rounding {
		same++
	}
	if same == truth.Len() || same < truth.Len()/100+2 {
		return nil
	}
	return []string{fmt.Sprintf("the files agree exactly until %.6g ms, which flatters the scores; --window %.6[1]gms: leaves that history out",
		truth.Time(same))}
}
