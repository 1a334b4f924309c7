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
	times, err := experiment.Timing.Results(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	rows, err := csv.NewReader(strings.NewReader(published.Timings)).ReadAll()
	if err != nil {
		return ledger.Exhibit{}, err
	}
	var integration, trainingMany, forecastMany, trainingFew, forecastFew []float64
	for pair := range slices.Chunk(times, 2) {
		many, few := pair[0], pair[1]
		integration = append(integration, many.Integration)
		trainingMany, forecastMany = append(trainingMany, many.Training), append(forecastMany, many.Forecast)
		trainingFew, forecastFew = append(trainingFew, few.Training), append(forecastFew, few.Forecast)
	}
	table := ledger.Table{Columns: []string{"task", "centres", "paper, CPU (s)", "paper, wall (s)", "ours, CPU (s)"}}
	for i, ours := range [][]float64{integration, trainingMany, forecastMany, trainingFew, forecastFew} {
		table.Add(append(rows[i+1], fmt.Sprintf("%.2g", num.Median(ours)))...)
	}
	gain := func(slow, fast []float64) interval.Estimate {
		return interval.GeometricMean(interval.Ratios(slow, fast))
	}
	faster := func(name string, many, few []float64) ledger.Check {
		return ledger.Estimated(name, gain(many, few), ledger.AtLeast(1.5)).Against("the two sizes swapped", gain(few, many).Value)
	}
	return ledger.Exhibit{Table: table, Claims: []ledger.Row{
		claim("fewer-centres-faster", "Sec. 6.1.1", "With 100 centres, training and forecasting are faster than with 500.", "8.1 and 1.5 times as fast").
			On(ledger.PaperData).Because(ledger.Language).Judge(
			faster("training, times as fast", trainingMany, trainingFew),
			faster("forecast, times as fast", forecastMany, forecastFew)),
		claim("faster-than-nakl", "Sec. 10", "In compiled code too, a forecast with 500 centres is several times as fast as integrating NaKL.", "3.7 times, in Python").
			As(ledger.Target).On(ledger.PaperData).Because(ledger.Language).Judge(
			ledger.Estimated("times as fast", gain(integration, forecastMany), ledger.AtLeast(2)).
				Against("training in the forecast's place", gain(integration, trainingMany).Value)),
		claim("faster-than-hvc-model", "Sec. 10", "A forecast is faster than integrating a 14-variable model of the HVC neuron.", "about 10 times").
			On(ledger.Substitute).Because(ledger.UnprintedSetting).Skip("the paper does not give that model"),
	}}, nil
}
