package evolve

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Strategy is the active CMA-ES of Hansen (arXiv:1604.00772) in the unit box. Its caller
// asks for a whole generation and tells its costs, so that candidates can run side by side.
// gonum's optimize.CmaEsChol offers neither that nor a box.
type Strategy struct {
	random           *rand.Rand
	mean             []float64
	sigma            float64
	covariance       *mat.SymDense
	root, whiten     mat.Dense // C^½ and C^−½.
	pathC, pathSigma []float64
	steps            [][]float64 // y, of each candidate last asked for.
	generation       int

	weights                            []float64 // By rank; negative in the worse half.
	mass, cC, cSigma, c1, cMu, damping float64   // μ_eff, the learning rates, and d_σ.
}

// NewStrategy starts at a point with the spread sigma. haste multiplies the rates at which the covariance is learnt.
func NewStrategy(start []float64, sigma float64, members int, haste float64, seed uint64) *Strategy {
	dimension, n := len(start), float64(len(start))
	s := &Strategy{
		random:     rand.New(rand.NewPCG(seed, 0)),
		mean:       slices.Clone(start),
		sigma:      sigma,
		covariance: mat.NewSymDense(dimension, nil),
		pathC:      make([]float64, dimension),
		pathSigma:  make([]float64, dimension),
	}
	for i := range dimension {
		s.covariance.SetSym(i, i, 1)
	}
	for rank := range members {
		s.weights = append(s.weights, math.Log(float64(members+1)/2/float64(rank+1)))
	}
	better, worse := s.weights[:members/2], s.weights[members/2:]
	massOf := func(w []float64) float64 { return floats.Sum(w) * floats.Sum(w) / floats.Dot(w, w) }
	s.mass = massOf(better)
	s.cSigma, s.cC = (s.mass+2)/(n+s.mass+5), (4+s.mass/n)/(n+4+2*s.mass/n)
	s.damping = 1 + 2*max(0, math.Sqrt((s.mass-1)/(n+1))-1) + s.cSigma
	s.c1 = min(haste*2/((n+1.3)*(n+1.3)+s.mass), 0.2)
	s.cMu = min(0.9-s.c1, haste*2*(s.mass-1.75+1/s.mass)/((n+2)*(n+2)+s.mass))
	negative := min(1+s.c1/s.cMu, 1+2*massOf(worse)/(s.mass+2), (1-s.c1-s.cMu)/(n*s.cMu)) // The last keeps C positive.
	floats.Scale(1/floats.Sum(better), better)
	floats.Scale(-negative/floats.Sum(worse), worse)
	s.factorise()
	return s
}

func (s *Strategy) factorise() {
	var eigen mat.EigenSym
	var vectors, scaled mat.Dense
	if !eigen.Factorize(s.covariance, true) {
		return
	}
	eigen.VectorsTo(&vectors)
	values := eigen.RawValues()
	for power, dst := range map[float64]*mat.Dense{0.5: &s.root, -0.5: &s.whiten} {
		scaled.Apply(func(_, k int, v float64) float64 { return v * math.Pow(max(values[k], 1e-20), power) }, &vectors)
		dst.Mul(&scaled, vectors.T())
	}
}

func product(m *mat.Dense, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(m, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

func (s *Strategy) draw() []float64 {
	z := make([]float64, len(s.mean))
	for i := range z {
		z[i] = s.random.NormFloat64()
	}
	return product(&s.root, z)
}

// place returns from + size·step, moved into the box, and the square of that move.
func place(from, step []float64, size float64) (x []float64, outside float64) {
	x = floats.AddScaledTo(make([]float64, len(from)), from, size, step)
	for i, value := range x {
		x[i] = min(max(value, 0), 1)
		outside += (value - x[i]) * (value - x[i])
	}
	return x, outside
}

// Ask returns a generation.
func (s *Strategy) Ask() (candidates [][]float64) {
	s.steps = nil
	for range s.weights {
		step := s.draw()
		x, _ := place(s.mean, step, s.sigma)
		s.steps, candidates = append(s.steps, step), append(candidates, x)
	}
	return candidates
}

// Near returns a point around x, drawn with so many times the present spread.
func (s *Strategy) Near(x []float64, spread float64) []float64 {
	near, _ := place(x, s.draw(), spread*s.sigma)
	return near
}

// Tell learns from the costs of the last generation, which should be of the order of 1.
func (s *Strategy) Tell(costs []float64) {
	const wall = 10 // The cost of a squared distance from the box.
	n, order, penalised := float64(len(s.mean)), make([]int, len(costs)), make([]float64, len(costs))
	for i, cost := range costs {
		_, outside := place(s.mean, s.steps[i], s.sigma)
		if order[i], penalised[i] = i, cost+wall*outside; math.IsNaN(cost) {
			penalised[i] = math.Inf(1)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(penalised[a], penalised[b]) })
	move := make([]float64, len(s.mean))
	for rank, i := range order[:len(order)/2] {
		floats.AddScaled(move, s.weights[rank], s.steps[i])
	}
	floats.AddScaled(s.mean, s.sigma, move)
	s.generation++

	follow := func(path []float64, rate float64, step []float64) {
		floats.Scale(1-rate, path)
		floats.AddScaled(path, math.Sqrt(rate*(2-rate)*s.mass), step)
	}
	follow(s.pathSigma, s.cSigma, product(&s.whiten, move))
	expected := math.Sqrt(n) * (1 - 1/(4*n) + 1/(21*n*n)) // The mean length of a standard normal vector.
	length := floats.Norm(s.pathSigma, 2) / expected
	kept := 1 - s.c1 - s.cMu*floats.Sum(s.weights)
	if length/math.Sqrt(1-math.Pow(1-s.cSigma, float64(2*s.generation))) > 1.4+2/(n+1) { // σ is still growing.
		clear(move)
		kept += s.c1 * s.cC * (2 - s.cC)
	}
	follow(s.pathC, s.cC, move)

	s.covariance.ScaleSym(kept, s.covariance)
	s.covariance.SymRankOne(s.covariance, s.c1, mat.NewVecDense(len(move), s.pathC))
	for rank, i := range order {
		weight := s.weights[rank]
		if weight < 0 {
			white := product(&s.whiten, s.steps[i])
			weight *= n / floats.Dot(white, white)
		}
		s.covariance.SymRankOne(s.covariance, s.cMu*weight, mat.NewVecDense(len(move), s.steps[i]))
	}
	s.sigma = min(s.sigma*math.Exp(s.cSigma/s.damping*(length-1)), 1)
	s.factorise()
}
