package report

import (
	"context"
	"fmt"

	"neurofit/lib/figure"
	experiment "neurofit/reproduce/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// Calcium reports the forecast of a simulated calcium pool.
func Calcium(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	results, err := experiment.Calcium.Results(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	passive, err := passiveControls(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Figure: drawCalcium(results), Claims: judgeCalcium(results, passive)}, nil
}

func tunedCalcium(ctx context.Context, s scale.Scale, m Map) (ledger.Exhibit, error) {
	results, err := experiment.Calcium.Each(ctx, m.inFirst(experiment.Calcium.Jobs(s), gridProtocol))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Figure: drawCalcium(results)}, nil
}

func followsCalcium(r experiment.CalciumForecast) float64 { return follows(r.Truth, r.Forecast) }

func drawCalcium(results []experiment.CalciumForecast) *figure.Figure {
	shown := results[each.Middle(results, followsCalcium)]
	f := figure.New(2, 1)
	f.Title = fmt.Sprintf("A simulated calcium pool, forecast from the current (%s)", medianOf(len(results)))
	f.RowHeight = 2.1
	f.Panel(0, 0).Labels("", voltageLabel).
		Trace(experiment.TrainingEnd, experiment.Step, shown.Voltage, plainStyle)
	if len(shown.Voltage) == 0 {
		f.Panel(0, 0).Title("diverged")
	}

	truth := truthStyle
	truth.Width = 1.6
	fromMeasured := figure.Style{Label: "from the measured voltage", Color: figure.SkyBlue}
	fromForecast := figure.Style{Label: "from the forecast voltage", Color: plainStyle.Color}
	f.Panel(1, 0).Labels(timeLabel, "calcium above rest").
		Trace(experiment.TrainingEnd, experiment.Step, shown.Truth, truth).
		Trace(experiment.TrainingEnd, experiment.Step, shown.FromMeasured, fromMeasured).
		Trace(experiment.TrainingEnd, experiment.Step, shown.Forecast, fromForecast)
	return f
}

var calciumClaim = claim("calcium", "Sec. 7",
	"Maps of the same kind forecast calcium from the current, without being told its decay.",
	"proposed, not tried").As(ledger.Suggestion).On(ledger.Simulated).Because(ledger.StandInData)

func judgeCalcium(results []experiment.CalciumForecast, passive controls) []ledger.Row {
	scores := each.Of(results, followsCalcium)
	check := medianCheck(correlation.name, scores, scoreRange, ledger.AtLeast(leastSmoothCorrelation)).
		Against("a leaky sum of the current", passive.calcium())
	return []ledger.Row{calciumClaim.Judge(check)}
}
