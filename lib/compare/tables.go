package compare

import (
	"fmt"
	"math"
	"strings"

	"neurofit/internal/num"
)

// Table returns the scores as text: the column names, then a line per method.
func (r Result) Table() [][]string {
	table := [][]string{{
		"method", "coincidence ±4 ms", "coincidence ±2 ms", fmt.Sprintf("spikes (%d true)", r.TrueSpikes),
		"correlation", "RMSE (mV)", "fit (s)", "seeds", "ran away",
	}}
	for _, row := range r.Rows {
		seconds := absent
		if row.Scored > 0 {
			seconds = decimal(row.Seconds.Median, 1)
		}
		if r.TrueSpikes == 0 { // Two empty trains coincide perfectly, which says nothing of the model.
			row.Coincidence4, row.Coincidence2 = Spread{}, Spread{}
		}
		table = append(table, []string{
			row.label(),
			row.Coincidence4.text(2),
			row.Coincidence2.text(2),
			row.Spikes.text(0),
			row.Correlation.text(2),
			row.RMSE.text(1),
			seconds,
			fmt.Sprintf("%d of %d", row.Scored, len(row.Trials)),
			fmt.Sprint(row.Runaways()),
		})
	}
	return table
}

// RepeatTable returns the scores that need repeats of a stimulus as text, or nil if the test has none.
func (r Result) RepeatTable() [][]string {
	if r.Repeatability == nil {
		return nil
	}
	table := [][]string{{"with repeats", "Md* ±4 ms", "share of the cell's own coincidence"}}
	for _, row := range r.Rows {
		share := absent
		if row.Share != nil {
			percent := 100 * (*row.Share)
			share = fmt.Sprintf("%.0f%%", max(percent, 0))
		}
		table = append(table, []string{row.label(), row.MdStar.text(2), share})
	}
	return table
}

// StepTable returns the errors under a family of steps as text, or nil under another protocol:
// the column names, the yardstick, a line per method, and the cell's own medians.
func (r Result) StepTable() [][]string {
	if r.Steps == nil {
		return nil
	}
	header := []string{"error of", "count"}
	for _, f := range r.features() {
		header = append(header, f.name+f.unit)
	}
	table := [][]string{header}
	if y := r.Steps.Yardstick; y != nil {
		table = append(table, r.stepLine("interpolation", fmt.Sprintf("%.2f", y.Count), y.Features))
	}
	for _, row := range r.Rows {
		var seeds []map[string]float64
		for _, trial := range row.scoredTrials() {
			seeds = append(seeds, trial.Steps.Features)
		}
		table = append(table, r.stepLine(row.label(), row.CountError.text(2), seeds...))
	}
	return append(table, r.stepLine("the cell's value", "", r.Steps.Cell))
}

// stepLine returns a line of StepTable, with each feature's median over the seeds that have it.
func (r Result) stepLine(name, count string, seeds ...map[string]float64) []string {
	line := []string{name, count}
	for _, f := range r.features() {
		var values []float64
		for _, features := range seeds {
			if v, ok := features[f.key]; ok {
				values = append(values, v)
			}
		}
		text := absent
		if median := num.Median(values); !math.IsNaN(median) {
			text = decimal(median, f.decimals)
		}
		line = append(line, text)
	}
	return line
}

// absent stands in a table for a score that there is none of.
const absent = "–"

// decimal writes v to so many decimals, with a true minus sign.
func decimal(v float64, decimals int) string {
	return strings.Replace(fmt.Sprintf("%.*f", decimals, v), "-", "−", 1)
}

// text returns the median, and the range if there is one, to so many decimals.
func (s Spread) text(decimals int) string {
	if s.N == 0 {
		return absent
	}
	median, low, high := decimal(s.Median, decimals), decimal(s.Low, decimals), decimal(s.High, decimals)
	if low == high {
		return median
	}
	return fmt.Sprintf("%s (%s to %s)", median, low, high)
}
