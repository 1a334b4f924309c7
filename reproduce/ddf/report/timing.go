package report

import (
	"context"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"

	published "neurofit/data/ddf"
	"neurofit/internal/num"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// Timing sets our run times beside the paper's.
func Timing(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	measured, err := experiment.Timing.Results(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	times := sortTimes(measured)
	table, err := times.table()
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Table: table, Claims: times.judge()}, nil
}

// runTimes holds each task's processor seconds in every repeat. Many centres are 500, and few are 100.
type runTimes struct {
	integration                []float64
	trainingMany, forecastMany []float64
	trainingFew, forecastFew   []float64
}

// sortTimes takes the results of experiment.Timing, which has many and few centres in turn.
func sortTimes(measured []experiment.Times) (t runTimes) {
	for pair := range slices.Chunk(measured, 2) {
		many, few := pair[0], pair[1]
		t.integration = append(t.integration, many.Integration)
		t.trainingMany = append(t.trainingMany, many.Training)
		t.forecastMany = append(t.forecastMany, many.Forecast)
		t.trainingFew = append(t.trainingFew, few.Training)
		t.forecastFew = append(t.forecastFew, few.Forecast)
	}
	return t
}

// ourTimeColumn is the only column of the table that differs from run to run.
const ourTimeColumn = "ours, CPU (s)"

// table adds our median times to the paper's rows.
func (t runTimes) table() (ledger.Table, error) {
	rows, err := csv.NewReader(strings.NewReader(published.Timings)).ReadAll()
	if err != nil {
		return ledger.Table{}, err
	}
	printed := rows[1:] // Below the header.
	table := ledger.Table{Columns: []string{"task", "centres", "paper, CPU (s)", "paper, wall (s)", ourTimeColumn}}
	for i, ours := range [][]float64{t.integration, t.trainingMany, t.forecastMany, t.trainingFew, t.forecastFew} {
		median := fmt.Sprintf("%.2g", num.Median(ours))
		table.Add(append(printed[i], median)...)
	}
	return table, nil
}

var (
	fewerCentresClaim = claim("fewer-centres-faster", "Sec. 6.1.1",
		"With 100 centres, training and forecasting are faster than with 500.",
		"8.1 and 1.5 times as fast").On(ledger.PaperData).Because(ledger.Language)
	fasterThanNaKLClaim = claim("faster-than-nakl", "Sec. 10",
		"In compiled code too, a forecast with 500 centres is several times as fast as integrating the neuron.",
		"3.7 times, in Python").As(ledger.Target).On(ledger.PaperData).Because(ledger.Language)
	fasterThanHVCClaim = claim("faster-than-hvc-model", "Sec. 10",
		"A forecast is faster than integrating a 14-variable model of the HVC neuron.",
		"about 10 times").On(ledger.Substitute).Because(ledger.UnprintedSetting)
)

func (t runTimes) judge() []ledger.Row {
	gain := func(slow, fast []float64) interval.Estimate {
		return interval.GeometricMean(interval.Ratios(slow, fast))
	}
	faster := func(name string, many, few []float64) ledger.Check {
		return ledger.Estimated(name, gain(many, few), ledger.AtLeast(1.5)).
			Against("the two sizes swapped", gain(few, many).Value)
	}
	training := faster("speed-up of training", t.trainingMany, t.trainingFew)
	forecast := faster("speed-up of the forecast", t.forecastMany, t.forecastFew)
	beatsNaKL := ledger.Estimated("speed-up over integration", gain(t.integration, t.forecastMany), ledger.AtLeast(2)).
		Against("training in the forecast's place", gain(t.integration, t.trainingMany).Value)
	return []ledger.Row{
		fewerCentresClaim.Judge(training, forecast),
		fasterThanNaKLClaim.Judge(beatsNaKL),
		fasterThanHVCClaim.Skip("the paper does not give that model"),
	}
}
