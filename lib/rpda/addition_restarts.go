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

// defaultRestarts is the most attempts after the first, unless the settings give a number.
const defaultRestarts = 12

// By default a search also stops restarting once it has spent a budget of work. Work is counted as integration
// steps times columns of the Jacobian, and not in seconds, so that a fit is the same on a busy machine.
const (
	workBudget            = 6e7 // About 3 s.
	nearlyExactWorkBudget = 6e8 // Ten times as much, once an attempt has come within nearlyExactRMS.
)

// bestAttempt makes attempts until one explains the data, and returns the best.
// Each attempt is told of the best one before it.
func (s *search) bestAttempt(attempt func(best candidate) candidate) candidate {
	best := attempt(candidate{})
	for s.ctx.Err() == nil && !s.explainsData(best) && s.mayRestart(best) {
		s.attempt++
		if next := attempt(best); next.rms < best.rms {
			best = next
		}
	}
	s.attempt = best.attempt
	s.problem.setGrid(best.grid)
	return best
}

func (s *search) mayRestart(best candidate) bool {
	switch {
	case s.settings.Restarts != 0:
		return s.attempt < s.settings.Restarts
	case best.rms < nearlyExactRMS:
		return s.attempt < defaultRestarts && s.work < nearlyExactWorkBudget
	default:
		return s.attempt < defaultRestarts && s.work < workBudget
	}
}

// fastAttempt is an attempt of the default schedule, which quadruples M.
func (s *search) fastAttempt(best candidate) candidate {
	x, firstBlock, barriers := s.nextGuess(best)
	s.fitFirstBlock(x, firstBlock, barriers)
	for block := 4 * firstBlock; block < comparisonBlock; block *= 4 {
		s.fitStage(x, block, roughEffort)
	}
	return s.endAttempt(x, comparisonBlock)
}

// nextGuess says where an attempt begins, at which block size, and under which barriers.
// No one way out of a false minimum always works, so the attempts take turns among several.
func (s *search) nextGuess(best candidate) (x []float64, firstBlock int, barriers []float64) {
	firstBlock = 2 + 2*(s.attempt%4)
	mayUseModelValues := s.settings.Start == nil
	modelValues := s.start(s.description.Values())
	switch {
	case s.attempt == 0:
		return s.start(s.settings.Start), firstBlock, strongBarriers
	case s.attempt == 1 && mayUseModelValues:
		return s.settleGates(modelValues), 2, weakBarriers

	// The barrier and the shortest blocks can lead every attempt into the same
	// false minimum, so some attempts do without them.
	case s.attempt == 3 && mayUseModelValues:
		return s.settleGates(modelValues), comparisonBlock, nil
	case s.attempt%5 == 3:
		return s.settleGates(s.redrawWeakest(best.x, 2)), comparisonBlock, nil
	case s.attempt%5 == 4:
		return s.settleGates(s.redrawWeakest(best.x, 2)), firstBlock, nil

	case s.attempt%5 == 0: // Redraw all channels, in case even the strong currents are wrong.
		return s.redrawWeakest(best.x, len(best.x)), firstBlock, strongBarriers
	default:
		channels := 1 + s.attempt%2
		return s.settleGates(s.redrawWeakest(best.x, channels)), firstBlock, weakBarriers
	}
}

// redrawWeakest returns x with new random parameters for its weakest few channels.
// False minima lie there: the strong currents are right, and one weak current
// makes up for another.
func (s *search) redrawWeakest(x []float64, channels int) []float64 {
	weakest := s.channelsByStrength(x)
	weakest = weakest[:min(channels, len(weakest))]
	random := rand.New(rand.NewPCG(s.settings.Seed, uint64(s.attempt)))
	x = slices.Clone(x)
	for i, parameter := range s.description.Parameters() {
		if slices.Contains(weakest, parameter.Channel) {
			x[i] = 0.15 + 0.7*random.Float64() // Well inside the range.
		}
	}
	return x
}

// settleGates puts each window's initial gates at their steady state, in place. The
// initial state has false minima of its own, with one fast gate offsetting another.
func (s *search) settleGates(x []float64) []float64 {
	p := s.problem
	described, err := s.description.WithValues(p.parameters(x))
	if err != nil {
		return x
	}
	cell, err := compartment.New(described)
	if err != nil {
		return x
	}
	for _, w := range p.windows {
		for i, value := range cell.Steady(w.data.Voltage[0]) {
			unknown := w.firstUnknown + i
			x[unknown] = p.scales[unknown].position(value)
		}
	}
	return x
}

// channelsByStrength orders the channels that have parameters by how much those
// move the voltage at x, least first. A channel's strength is the mean of ln (JᵀJ)ᵢᵢ over its parameters.
func (s *search) channelsByStrength(x []float64) []string {
	gram := mat.NewSymDense(len(x), nil)
	s.problem.block = comparisonBlock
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
