package wavenet

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/score"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/store"
)

// Scores holds the indicators of a Trial. Those of a run that diverged are NaN.
type Scores struct {
	Unexplained []float64 // 1 − r² in %, by state.
	Cosine      []float64
	Overlap     float64 // Of the histograms of interspike intervals.
	// Controls: the first two for the run played backwards, and the overlap of
	// the target's intervals with those of a neuron that is a quarter slower.
	ReversedUnexplained, ReversedCosine []float64
	SlowerOverlap                       float64
	// ConstantCosine is a control too: that of the target's mean voltage, whose 1 − r² is 100%.
	ConstantCosine float64

	Diverged bool
	Lasted   float64 // ms.
	Left     string  // When the run left the trained region, if it did.
}

// Trials scores free runs.
var Trials = store.Experiment[Trial, Scores]{Name: "wavenet/trials", Run: scoreTrial}

func scoreTrial(ctx context.Context, t Trial) (Scores, error) {
	traces, err := t.Traces(ctx)
	if err != nil {
		return Scores{}, err
	}
	run := traces.Run
	s := Scores{
		Diverged: run.Diverged,
		Lasted:   float64(len(run.Outputs[0])-1) * traces.Drive.Step,
		Overlap:  math.NaN(),
	}
	if run.Left != nil {
		s.Left = run.Left.String()
	}
	measure := func(target, prediction []float64) (unexplained, cosine float64) { // Eqs. 16 and 18.
		if run.Diverged {
			return math.NaN(), math.NaN()
		}
		return 100 * score.Unexplained(target, prediction), score.Cosine(target, prediction)
	}
	for state := range run.Outputs {
		target, prediction := traces.Scored(state)
		unexplained, cosine := measure(target, prediction)
		s.Unexplained = append(s.Unexplained, unexplained)
		s.Cosine = append(s.Cosine, cosine)

		backwards := slices.Clone(prediction)
		slices.Reverse(backwards)
		unexplained, cosine = measure(target, backwards)
		s.ReversedUnexplained = append(s.ReversedUnexplained, unexplained)
		s.ReversedCosine = append(s.ReversedCosine, cosine)
	}
	if !run.Diverged {
		voltage, _ := traces.Scored(0)
		s.ConstantCosine = score.Cosine(voltage, slices.Repeat([]float64{stat.Mean(voltage, nil)}, len(voltage)))

		target, prediction := traces.spikes(t.Training.Cell)
		slower := each.Of(target, func(time float64) float64 { return 1.25 * time })
		s.Overlap = score.NewIntervalHistogram(target, prediction, intervalBins).Overlap()
		s.SlowerOverlap = score.NewIntervalHistogram(target, slower, intervalBins).Overlap()
	}
	return s, nil
}

// Error returns the voltage's 1 − r², in %. It is infinite if the run diverged.
func (s Scores) Error() float64 {
	if s.Diverged {
		return math.Inf(1)
	}
	return s.Unexplained[0]
}
