package rpda

import (
	"gonum.org/v1/gonum/floats"

	"neurofit/lib/internal/engine/collocation"
)

// grid says how finely the data are cut into integration steps. The paper has one node at every sample. We begin
// with fewer, for speed, and end with more if the error of the integration rule would limit the fit.
type grid int

const (
	thinned grid = iota // Long steps wherever the voltage is calm.
	sampled             // A node at every sample, and between them if they are far apart.

	// Each grid above sampled has steps half as long as the one before.
	finest = sampled + 3
)

// setGrid cuts every window into steps afresh.
func (p *problem) setGrid(g grid) {
	if g == p.grid {
		return
	}
	p.grid = g
	residuals := 0
	for i := range p.windows {
		w := &p.windows[i]
		stride := coarsestStride(w.data.Step)
		if g == thinned {
			w.track = collocation.NewThinnedTrack(w.data, stride, p.noise)
		} else {
			halvings := g - sampled
			w.track = collocation.NewTrack(w.data, stride<<halvings)
		}
		w.firstResidual = residuals
		w.jacobian.Rows = w.track.Residuals()
		residuals += w.track.Residuals() + len(w.penalty)
	}
}

// work measures the cost of one Jacobian on the present grid: steps times columns.
func (p *problem) work() float64 {
	steps := 0
	for _, w := range p.windows {
		steps += w.track.Steps()
	}
	return float64(steps * p.columns.Width())
}

// stepError estimates the error of the integration rule in the residuals, in
// mV, by repeating them with steps half as long. The grid must not be thinned.
func (p *problem) stepError(x []float64, block int) float64 {
	coarse := p.misfit(x, block)
	p.setGrid(p.grid + 1)
	fine := p.misfit(x, block)
	p.setGrid(p.grid - 1)
	if coarse == nil || fine == nil {
		return 0
	}
	floats.Sub(coarse, fine)
	return p.rms(coarse)
}
