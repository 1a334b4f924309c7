package dic

// Brandoit, Ernst, Drion and Fyon, "Fast reconstruction of degenerate populations of conductance-based neuron
// models from spike times". This file goes from conductances to dynamic input conductances (DICs) and back.
// paper_network.go goes from spike times to DICs, and joins the two.
//
//	V, V_th          v, f.Threshold             voltage, mV
//	ḡ                g                          maximal conductances, mS/cm², with the leak last
//	x∞(V), τ_x(V)    SteadyState, TimeConstant  where a gate settles, and how fast, in ms (Eq. 3)
//	g_f, g_s, g_u    dics[0], [1], [2]          the fast, slow and ultra-slow DICs; g_t is their sum
//	S(V)             s                          the sensitivity matrix: a row per DIC, a column per channel
//
// m is a model without its ḡ: its channels, and the time constants m.Fast, m.Slow and m.UltraSlow that mark the three
// time scales. f is a family, STG or DA: a model, with its V_th and its recipe for a population.
// The paper leaves the entries of S and the recipes of populations to its appendix. They follow the authors' code.

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/dic/family"
	"neurofit/lib/neuron/conductance"
)

// PaperSteadyCurrent returns I∞ = Σ ḡ·P·(V − E), in µA/cm²: the ionic current of Eq. 2 once the gates have settled.
// The DICs split its slope by time scale: (dI∞/dV)/g_leak = g_f + g_s + g_u.
func PaperSteadyCurrent(m *conductance.Model, g []float64, v float64) (current float64) {
	for i, channel := range m.Channels {
		current += g[i] * openShare(channel, v, steadyCalcium(m, g, v)) * (v - channel.Reversal)
	}
	return current
}

// openShare returns P, the product of a channel's gates at steady state, as in m∞³·h∞.
// CalciumFactor is Ca/(Ca + HalfCalcium) for a gate that senses calcium, and 1 for any other.
func openShare(channel conductance.Channel, v, calcium float64) float64 {
	open := 1.0
	for _, gate := range channel.Gates {
		open *= math.Pow(gate.SteadyState(v)*gate.CalciumFactor(calcium), float64(gate.Power))
	}
	return open
}

// steadyCalcium returns Ca∞ = Rest − Gain·I_Ca, in µM, where the model's pool of calcium settles if it has one:
// Tau·dCa/dt = Ca∞ − Ca. It depends on ḡ, and so makes S depend on ḡ.
func steadyCalcium(m *conductance.Model, g []float64, v float64) float64 {
	if m.Pool == nil {
		return 0
	}
	calcium := m.Pool.Rest
	for i, channel := range m.Channels {
		if channel.CarriesCalcium { // Such a channel does not sense calcium.
			calcium -= m.Pool.Gain * g[i] * openShare(channel, v, 0) * (v - channel.Reversal)
		}
	}
	return calcium
}

// PaperWeights divides a variable with the time constant tau among the three time scales. The weights add up to 1.
// Between two scales, the variable is shared by where it lies on a logarithmic axis.
func PaperWeights(tau, tauFast, tauSlow, tauUltraSlow float64) []float64 {
	ramp := func(quick, slow float64) float64 { // 1 up to quick, and 0 from slow on.
		return min(max(math.Log(slow/tau)/math.Log(slow/quick), 0), 1)
	}
	fast, fastOrSlow := ramp(tauFast, tauSlow), ramp(tauSlow, tauUltraSlow)
	return []float64{fast, fastOrSlow - fast, 1 - fastOrSlow}
}

// PaperSensitivity returns S(V) of Eq. 4. A channel's column is the slope of P·(V − E), over g_leak:
//
//	P + Σ_x (∂P/∂x)·x∞′(V)·(V − E)
//
// The first term acts at once, so it is fast. Each other term is divided by the weights of its variable x.
func PaperSensitivity(m *conductance.Model, g []float64, v float64) *mat.Dense {
	s := mat.NewDense(3, len(g), nil)
	for i, channel := range m.Channels {
		open := openShare(channel, v, steadyCalcium(m, g, v))
		column := []float64{open, 0, 0}
		addTerm := func(x func(v float64) float64, power int, tau float64) {
			slope := fd.Derivative(x, v, &fd.Settings{Formula: fd.Central})
			term := float64(power) * open / x(v) * slope * (v - channel.Reversal) // ∂P/∂x = power·P/x.
			floats.AddScaled(column, term, PaperWeights(tau, m.Fast(v), m.Slow(v), m.UltraSlow(v)))
		}
		for _, gate := range channel.Gates {
			addTerm(gate.SteadyState, gate.Power, gate.TimeConstant(v))
			if gate.HalfCalcium > 0 { // The voltage also moves this gate through calcium, at calcium's speed.
				byCalcium := func(v float64) float64 { return gate.CalciumFactor(steadyCalcium(m, g, v)) }
				addTerm(byCalcium, gate.Power, m.Pool.Tau)
			}
		}
		s.SetCol(i, column)
	}
	s.Scale(1/g[len(g)-1], s)
	return s
}

// PaperDICs returns (g_f, g_s, g_u) = S(V)·ḡ (Eqs. 1 and 4). A positive DIC restores the voltage, and a negative one
// runs away with it. At the threshold these three numbers sum up the neuron (Eq. 5).
func PaperDICs(m *conductance.Model, g []float64, v float64) []float64 {
	dics := mat.NewVecDense(3, nil)
	dics.MulVec(PaperSensitivity(m, g, v), mat.NewVecDense(len(g), g))
	return dics.RawVector().Data
}

// PaperThreshold returns V_th, the first voltage at which g_t falls through zero ("Dimensionality reduction via
// DICs"), or NaN if there is none from −80 to 0 mV. For populations the authors fix one V_th per model.
func PaperThreshold(m *conductance.Model, g []float64) float64 {
	restores := func(v float64) bool { return floats.Sum(PaperDICs(m, g, v)) > 0 }
	grid := floats.Span(make([]float64, 100), -80, 0)
	for k := 1; k < len(grid); k++ {
		low, high := grid[k-1], grid[k]
		if !restores(low) || restores(high) {
			continue
		}
		for high-low > 1e-6 {
			if middle := (low + high) / 2; restores(middle) {
				low = middle
			} else {
				high = middle
			}
		}
		return (low + high) / 2
	}
	return math.NaN()
}

// PaperCompensate returns g with the channels at the places in solved set so that S·ḡ is the target (Eq. 6):
//
//	S_solved·ḡ_solved = target − S_kept·ḡ_kept
//
// The paper calls those two parts compensable and random.
// Three channels reach a target (g_f, g_s, g_u). Two reach (g_s, g_u), and leave g_f free.
func PaperCompensate(s *mat.Dense, g []float64, solved []int, target []float64) ([]float64, error) {
	n := len(solved)
	rows := s.Slice(3-n, 3, 0, len(g))
	left, right := mat.NewDense(n, n, nil), slices.Clone(target)
	for i := range g {
		column := mat.Col(nil, i, rows)
		if k := slices.Index(solved, i); k >= 0 {
			left.SetCol(k, column)
		} else {
			floats.AddScaled(right, -g[i], column)
		}
	}
	var solution mat.VecDense
	if err := solution.SolveVec(left, mat.NewVecDense(n, right)); err != nil {
		return nil, err
	}
	g = slices.Clone(g)
	for k, i := range solved {
		g[i] = solution.AtVec(k)
	}
	return g, nil
}

// PaperIterate is iterative compensation at the family's threshold ("Generating degenerate populations from DICs").
// Solving for a calcium channel changes S, so each iteration builds S again from the last result, and solves again.
func PaperIterate(f family.Family, g []float64, channels []string, target []float64) (_ []float64, err error) {
	var solved []int
	for _, name := range channels {
		solved = append(solved, f.Model.Index(name))
	}
	for k := 0; k <= f.Iterations && err == nil; k++ { // One solve, and then 5 iterations for STG, none for DA.
		g, err = PaperCompensate(PaperSensitivity(f.Model, g, f.Threshold), g, solved, target)
	}
	return g, err
}

// PaperPopulation makes n neurons with the target (g_s, g_u), and drops those that need a negative conductance.
// Each comes from another draw, so they differ in their conductances and yet fire alike: they are degenerate.
func PaperPopulation(f family.Family, random *rand.Rand, target family.Target, n int) ([][]float64, error) {
	var neurons [][]float64
	for range n {
		// Draw some conductances, and solve for three more, f.BaseSolved, so that the DICs are f.Base:
		// those of a neuron that fires by itself.
		active := []float64{f.Base.Fast, f.Base.Slow, f.Base.UltraSlow}
		g, err := PaperIterate(f, f.Draw(random), f.BaseSolved, active)
		if err != nil {
			return nil, err
		}
		// Then solve for the two channels that f.Solved names, to move it to the target.
		f.ApplyGuess(g, f.Solved(target), target) // If one is a calcium channel of STG, it starts near the answer.
		g, err = PaperIterate(f, g, f.Solved(target), []float64{target.Slow, target.UltraSlow})
		if err != nil {
			return nil, err
		}
		if floats.Min(g) >= 0 {
			neurons = append(neurons, g)
		}
	}
	return neurons, nil
}
