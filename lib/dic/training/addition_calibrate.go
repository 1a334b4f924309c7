package training

import (
	"math"
	"math/rand/v2"

	"neurofit/lib/dic"
	"neurofit/lib/dic/calibration"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
)

// Calibrate returns the network with its flow's base widened or narrowed, to
// bring the mean credibility of held-out truths towards one half. The step is
// exact for normal posteriors; repeat it to correct a large error.
// Training leaves the posterior a little wide: it hedges against augmentation,
// and sees one window of a train where inference averages several.
func Calibrate(m *dic.Model, rows []dataset.Row) (*dic.Model, error) {
	random := rand.New(rand.NewPCG(0, 4))
	credibility, err := heldOutMean(m, rows, func(p *dic.Posterior, truth family.Target) float64 {
		return calibration.Measure(random, m.Family(), p, truth, 39).Credibility
	})
	if err != nil {
		return nil, err
	}
	file, err := fileOf(m)
	if err != nil {
		return nil, err
	}
	// If truths spread s times as far as a round normal posterior, their mean credibility is s²/(1 + s²).
	file.Scaling.LogSpread += math.Log(credibility/(1-credibility)) / 2
	return wrap(file, m.Provenance())
}
