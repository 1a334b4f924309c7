package training

import (
	"errors"
	"math"

	"neurofit/lib/dic"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
)

// heldOutMean averages a measure over the rows' clean and noisy trains.
func heldOutMean(
	m *dic.Model, rows []dataset.Row, measure func(*dic.Posterior, family.Target) float64,
) (float64, error) {
	sum, count := 0.0, 0
	for _, row := range rows {
		for _, times := range [][]float64{row.Clean, row.Noisy} {
			if posterior, err := m.Infer(times); err == nil { // The others are silent, or as good as silent.
				sum += measure(posterior, row.Target())
				count++
			}
		}
	}
	if count == 0 {
		return 0, errors.New("no held-out neuron fires; hold out more")
	}
	return sum / float64(count), nil
}

// Validate returns the mean negative log density, in nats, that the network
// gives the true targets of held-out rows, over their clean and noisy trains.
// A network that has learnt nothing scores the logarithm of the box's area.
func Validate(m *dic.Model, rows []dataset.Row) (float64, error) {
	return heldOutMean(m, rows, func(p *dic.Posterior, truth family.Target) float64 {
		return -math.Log(p.Density([]family.Target{truth})[0])
	})
}
