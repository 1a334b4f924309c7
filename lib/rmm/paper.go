package rmm

// This file is the method of Burghi, Schapiro, Ivanova, Wang, Marder and O'Leary (2025), "Quantitative
// prediction of intracellular dynamics and synaptic currents in a small neural circuit",
// doi:10.3389/fncom.2025.1515194. It is written to be read, and the fast code is tested against it.
//
//	v  v      voltage, mV                   δ  dt     time step, ms
//	u  u      injected current, nA          τ  tau    time constants, ms
//	x  x      states of the filters         γ  gamma  pull towards the measured voltage, 0 to 1
//	h  H      outward current, nA           ρ  rho    weight of a penalty
//	θ  theta  what is learned               s  s      samples in a shot
//
// At one instant v and u have an entry for each cell; over time they are indexed v[t][cell]. A ⁺ marks the next sample.

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
)

// PaperBank returns A and B of the filters x⁺ = A·x + B·v, which stand in for a cell's unknown gates
// (Eq. 18). They form a chain: each keeps the share λ = exp(−δ/τ) of its state, and takes what those before it
// pass on, which is Γ·x + Δ·v.
func PaperBank(tau []float64, dt float64) (a, b *mat.Dense) {
	n := len(tau)
	a, b = mat.NewDense(n, n, nil), mat.NewDense(n, 1, nil)
	passX, passV := make([]float64, n), 1.0 // Γ and Δ.
	for i := range n {
		lambda := math.Exp(-dt / tau[i])
		root := math.Sqrt(1 - lambda*lambda)
		for j := range i {
			a.Set(i, j, root*passX[j])
			passX[j] *= -lambda
		}
		a.Set(i, i, lambda)
		b.Set(i, 0, root*passV)
		passX[i] = root
		passV *= -lambda
	}
	return a, b
}

// PaperMLP is the network of Eq. 17. Its inputs range from low to high in the training data. Each hidden
// layer is a matrix [b W], whose first column holds the biases. The output is a plain weighted sum.
func PaperMLP(hidden []*mat.Dense, output, input, low, high []float64) float64 {
	y := make([]float64, len(input))
	for i := range y {
		y[i] = 2*(input[i]-low[i])/(high[i]-low[i]) - 1 // The map q, onto −1 to 1.
	}
	for _, layer := range hidden {
		y = product(layer, append([]float64{1}, y...)) // b + W·y.
		for i := range y {
			y[i] = math.Tanh(y[i])
		}
	}
	return floats.Dot(output, y)
}

// PaperModel is a circuit as in Eqs. 1 and 2: C·(v⁺ − v)/δ = −h(v, x) + u, and x⁺ = A·x + B·v.
type PaperModel struct {
	Dt   float64
	C    []float64                      // Each cell's capacitance, nF.
	A, B *mat.Dense                     // The filters, which are not learned. B has a column for each cell.
	H    func(v, x []float64) []float64 // Each cell's leak plus its networks (Sec. 3.1).
}

// Step returns the voltages and the filters one time step later (Eq. 2).
func (m PaperModel) Step(v, x, u []float64) (vNext, xNext []float64) {
	for cell, h := range m.H(v, x) {
		vNext = append(vNext, v[cell]+m.Dt/m.C[cell]*(u[cell]-h))
	}
	return vNext, m.filter(v, x)
}

// filter returns x⁺ = A·x + B·v.
func (m PaperModel) filter(v, x []float64) []float64 {
	next := product(m.A, x)
	floats.Add(next, product(m.B, v))
	return next
}

// WarmUp returns x at each sample, when the measured voltage drives the filters from x0 (Sec. 3.3.1).
// They forget x0 (Eq. 21), so once the first samples are dropped, nothing hidden is left to estimate.
func (m PaperModel) WarmUp(v [][]float64, x0 []float64) [][]float64 {
	x := [][]float64{x0}
	for t := range len(v) - 1 {
		x = append(x, m.filter(v[t], x[t]))
	}
	return x
}

// ForcingLoss is the loss of teacher forcing (Eq. 6), in mV² and without the regulariser: the mean squared
// error of one step, when every step starts from the measured v and from the x of WarmUp.
func (m PaperModel) ForcingLoss(v, x, u [][]float64) (loss float64) {
	steps := len(v) - 1
	for t := range steps {
		predicted, _ := m.Step(v[t], x[t], u[t])
		loss += squaredDistance(v[t+1], predicted) / float64(steps)
	}
	return loss
}

// Observe runs the model from v0 and x0, and before each step moves its voltage the fraction γ towards the
// measured v (Eqs. 8b to 8d). With γ = 0 that is a free run (Eqs. 7b and 7c), and with γ = 1 teacher forcing.
// It returns the voltages before their correction, from v0 to one step beyond the data, and the last x.
func (m PaperModel) Observe(v0, x0 []float64, v, u [][]float64, gamma float64) (predicted [][]float64, x []float64) {
	predicted, x = [][]float64{v0}, x0
	for t := range v {
		corrected := make([]float64, len(v0))
		for cell, guess := range predicted[t] {
			corrected[cell] = guess + gamma*(v[t][cell]-guess)
		}
		var next []float64
		next, x = m.Step(corrected, x, u[t])
		predicted = append(predicted, next)
	}
	return predicted, x
}

// ShootingLoss is the loss of multiple shooting (Eq. 7a) if γ = 0, and else of generalised teacher forcing
// (Eq. 8a), in mV² and without the regulariser. The data are cut into shots, and shot n runs from v0[n] and
// x0[n]. Those starts are learned too, so a penalty ρ·(‖gap in v‖² + ‖d·gap in x‖²) ties each to the end of
// the shot before. d is the diagonal of the paper's D: one over each filter's steady gain (Sec. 3.3).
// ρ stands for both ρ_v and ρ_x, which the paper sets to 500 (Sec. 2.2.2).
// As in the authors' code, an error is taken before its correction by γ, and the penalty is a mean over the gaps.
func (m PaperModel) ShootingLoss(v0, x0, v, u [][]float64, gamma, rho float64, d []float64) (loss float64) {
	shots := len(v0)
	s := len(v) / shots
	for n := range shots {
		measured, injected := v[n*s:(n+1)*s], u[n*s:(n+1)*s]
		predicted, x := m.Observe(v0[n], x0[n], measured, injected, gamma)
		for t := range s {
			loss += squaredDistance(measured[t], predicted[t]) / float64(s*shots)
		}
		if n+1 < shots {
			gap := squaredDistance(predicted[s], v0[n+1])
			for k := range x {
				scaled := d[k] * (x[k] - x0[n+1][k])
				gap += scaled * scaled
			}
			loss += rho * gap / float64(shots-1)
		}
	}
	return loss
}

// PaperFit fits one cell by teacher forcing, with one hidden layer of so many units. The paper takes Adam's
// steps along backpropagated gradients. For a few dozen weights, BFGS and finite differences will do.
func PaperFit(v, u [][]float64, tau []float64, dt float64, units int, random *rand.Rand) (PaperModel, error) {
	const rho = 5e-8                                   // Of the regulariser ρ·‖θ‖² (Sec. 2.2.1).
	first := int(math.Log(100) * slices.Max(tau) / dt) // By then the slowest filter keeps 1% of its start.
	if first+2 > len(v) || len(v[0]) != 1 {
		return PaperModel{}, fmt.Errorf("PaperFit takes one cell, and more than %d samples of it", first+1)
	}
	a, b := PaperBank(tau, dt)
	x := PaperModel{A: a, B: b}.WarmUp(v, make([]float64, len(tau)))
	v, x, u = v[first:], x[first:], u[first:]

	low, high := slices.Concat(v[0], x[0]), slices.Concat(v[0], x[0])
	for t := range v {
		for i, input := range slices.Concat(v[t], x[t]) {
			low[i], high[i] = min(low[i], input), max(high[i], input)
		}
	}
	// θ holds 1/C and the leak's conductance, both before softplus; then the leak's offset, the output's weights,
	// and the hidden layer.
	model := func(theta []float64) PaperModel {
		c, conductance, offset := 1/softplus(theta[0]), softplus(theta[1]), theta[2]
		output, hidden := theta[3:3+units], mat.NewDense(units, 1+len(low), theta[3+units:])
		h := func(v, x []float64) []float64 {
			leak := conductance*(v[0]+50) + offset // Centred on −50 mV, a typical voltage.
			return []float64{leak + PaperMLP([]*mat.Dense{hidden}, output, slices.Concat(v, x), low, high)}
		}
		return PaperModel{Dt: dt, C: []float64{c}, A: a, B: b, H: h}
	}
	loss := func(theta []float64) float64 { // In (mV/ms)², as in the authors' code.
		return model(theta).ForcingLoss(v, x, u)/(dt*dt) + rho*floats.Dot(theta, theta)
	}
	gradient := func(dst, theta []float64) { fd.Gradient(dst, loss, theta, &fd.Settings{Formula: fd.Central}) }

	theta := make([]float64, 3+units+units*(1+len(low)))
	for i := range theta {
		theta[i] = random.Float64() - 0.5
	}
	problem := optimize.Problem{Func: loss, Grad: gradient}
	result, err := optimize.Minimize(problem, theta, &optimize.Settings{MajorIterations: 100}, &optimize.BFGS{})
	if err != nil {
		return PaperModel{}, err
	}
	return model(result.X), nil
}

// product returns m·x.
func product(m *mat.Dense, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(m, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

func squaredDistance(a, b []float64) float64 { return math.Pow(floats.Distance(a, b, 2), 2) }

// softplus makes a learned value positive (Sec. 3.1).
func softplus(x float64) float64 { return math.Log1p(math.Exp(x)) }
