package training

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
)

// leastTracking is the tracking under which a model counts as lost.
const leastTracking = 0.8

// measureTracking says how well a model keeps to the cell in long free runs, under currents that it was not
// fitted to. Short runs from measured states miss a model that can fall into a false state, such as a second
// rest or endless firing.
//
// The model gets up to 4 s of the sweeps' current three times, with a rest after each: as it is, 1.5 times as
// strong, and inverted. The result is the least of three scores. Two are its correlations with the data in the
// first two parts, over means of 5 ms, in which the timing of spikes matters little. The third is
// 1 − (the spread of its three rests)/40 mV.
func measureTracking(ctx context.Context, m model.Forecaster, sweeps []recording.Recording) (float64, error) {
	const (
		most      = 4000 // ms of the sweeps.
		block     = 5    // ms over which a mean is taken.
		settling  = 100  // ms of history.
		pause     = 500  // ms of each rest.
		falseRest = 40   // mV between rests that scores 0.
	)
	var truth, same, stronger []float64
	spread := 0.0
	for _, sweep := range Excerpt(SpreadOut(sweeps, 4), most) {
		skip := max(min(sweep.Samples(settling), sweep.Len()/10), 1)
		rest := max(sweep.Samples(pause), 2)
		holding := sweep.Current[0]
		drive := sweep.Stimulus()
		drive.Current = nil
		for _, gain := range []float64{1, 1.5, -1} {
			for _, current := range sweep.Current {
				drive.Current = append(drive.Current, holding+gain*(current-holding))
			}
			drive.Current = append(drive.Current, slices.Repeat([]float64{holding}, rest)...)
		}
		run, err := m.Forecast(ctx, sweep.Voltage[:skip], drive)
		if errors.As(err, new(*neuron.DivergedError)) {
			return -1, nil
		} else if err != nil {
			return 0, err
		}
		add := func(means *[]float64, voltage []float64) {
			for part := range slices.Chunk(voltage[skip:sweep.Len()], max(sweep.Samples(block), 1)) {
				*means = append(*means, stat.Mean(part, nil))
			}
		}
		add(&truth, sweep.Voltage)
		add(&same, run)
		add(&stronger, run[len(run)/3:])
		var rests []float64
		for part := range slices.Chunk(run, len(run)/3) {
			rests = append(rests, stat.Mean(part[len(part)-rest/2:], nil))
		}
		spread = max(spread, slices.Max(rests)-slices.Min(rests))
	}
	return min(score.Correlation(truth, same), score.Correlation(truth, stronger), 1-spread/falseRest), nil
}

// FirstThatTracks asks for up to n models, best first, and returns the first that is not lost in long free runs.
// If all are, it returns the first, or one that tracks much better, with a warning.
func FirstThatTracks[M model.Forecaster](
	ctx context.Context, sweeps []recording.Recording, n int, next func(rank int) (M, error),
) (chosen M, rank int, warnings []string, err error) {
	const muchBetter = 0.1
	best := math.Inf(-1)
	for k := 0; k < n && best < leastTracking; k++ {
		m, err := next(k)
		if err != nil {
			return chosen, 0, nil, err
		}
		tracking, err := measureTracking(ctx, m, sweeps)
		if err != nil {
			return chosen, 0, nil, err
		}
		if tracking >= leastTracking || tracking > best+muchBetter {
			chosen, rank, best = m, k, tracking
		}
	}
	if best < leastTracking {
		const lost = "in a long free run, or under a stronger or an inverted current, the model loses the cell " +
			"(it tracks with %.2f, and %.1f is wanted); check its forecasts, or try another seed or method"
		warnings = []string{fmt.Sprintf(lost, best, leastTracking)}
	}
	return chosen, rank, warnings, nil
}
