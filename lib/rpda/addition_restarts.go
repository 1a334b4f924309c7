package rpda

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/neuron/compartment"
)

func (s *search) fastAttempt(best candidate) candidate {
	x, first, barriers := s.start(s.settings.Start), 2+2*(s.attempt%4), weakBarriers
	switch {
	case s.attempt == 0:
		barriers = strongBarriers
	case s.attempt == 1 && s.settings.Start == nil:
		x, first = s.settled(s.start(s.description.Values())), 2
	case s.attempt%5 == 3:
		// The barrier and the shortest blocks can lead every attempt into the same
		// false minimum, so some attempts do without them.
		x, first, barriers = s.settled(s.redraw(best.x, 2)), judgingBlock, nil
		if s.attempt == 3 && s.settings.Start == nil {
			x = s.settled(s.start(s.description.Values()))
		}
	case s.attempt%5 == 4:
		x, barriers = s.settled(s.redraw(best.x, 2)), nil
	case s.attempt%5 == 0: // In case even the strong currents are wrong.
		x, barriers = s.redraw(best.x, len(x)), strongBarriers
	default:
		x = s.settled(s.redraw(best.x, 1+s.attempt%2))
	}
	s.open(x, first, barriers)
	for block := 4 * first; block < judgingBlock; block *= 4 {
		s.minimize(x, block, growing)
	}
	return s.judge(x, judgingBlock)
}

// redraw returns x with new random parameters for its weakest few channels.
// False minima lie there: the strong currents are right, and one weak current
// makes up for another.
func (s *search) redraw(x []float64, channels int) []float64 {
	weakest := s.channelsByStrength(x)
	weakest = weakest[:min(channels, len(weakest))]
	random := rand.New(rand.NewPCG(s.settings.Seed, uint64(s.attempt)))
	x = slices.Clone(x)
	for i, parameter := range s.description.Parameters() {
		if slices.Contains(weakest, parameter.Channel) {
			x[i] = 0.15 + 0.7*random.Float64()
		}
	}
	return x
}

// settled puts each window's initial gates at their steady state, in place. The
// initial state has false minima of its own, with one fast gate offsetting another.
func (s *search) settled(x []float64) []float64 {
	p := s.problem
	described, err := s.description.WithValues(p.values(x)[:p.columns.Parameters])
	if err != nil {
		return x
	}
	cell, err := compartment.New(described)
	if err != nil {
		return x
	}
	for _, w := range p.windows {
		for i, value := range cell.Steady(w.data.Voltage[0]) {
			x[w.own+i] = p.scales[w.own+i].position(value)
		}
	}
	return x
}

// channelsByStrength orders the channels that have parameters by how much those
// move the voltage at x, least first.
func (s *search) channelsByStrength(x []float64) []string {
	gram := mat.NewSymDense(len(x), nil)
	s.problem.block = judgingBlock
	s.problem.Linearize(make([]float64, s.problem.Len()), x, gram) // On failure all are equal.
	var names []string
	logs := map[string][]float64{}
	for i, parameter := range s.description.Parameters() {
		if logs[parameter.Channel] == nil {
			names = append(names, parameter.Channel)
		}
		logs[parameter.Channel] = append(logs[parameter.Channel], math.Log(gram.At(i, i)+1e-12))
	}
	strength := func(name string) float64 { return floats.Sum(logs[name]) / float64(len(logs[name])) }
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(strength(a), strength(b)) })
	return names
}
