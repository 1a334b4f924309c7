package bifurcation

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"

	"neurofit/internal/num"
	"neurofit/lib/neuron"
)

// Voltages is the range, in mV, over which equilibria are followed.
type Voltages struct {
	From, To float64
	// Points is the number of evenly spaced voltages; 0 means 400. Two
	// bifurcations of one kind between neighbouring points are missed.
	Points int
}

// Branch is the curve of a model's equilibria. Each list is in order of voltage.
type Branch struct {
	Equilibria []Equilibrium
	Folds      []Equilibrium // Where a real eigenvalue passes through zero.
	Hopfs      []Equilibrium // Where a complex pair crosses the imaginary axis.
}

// Follow traces the equilibria of m and locates their bifurcations.
func Follow(ctx context.Context, m neuron.Model, over Voltages) (Branch, error) {
	points := cmp.Or(over.Points, 400)
	if !(over.From < over.To && num.Finite(over.To-over.From)) || points < 2 {
		const format = "cannot follow equilibria from %g to %g mV in %d points; " +
			"give a rising range and at least 2 points"
		return Branch{}, fmt.Errorf(format, over.From, over.To, points)
	}
	var branch Branch
	previous := Equilibrium{State: m.Initial()}
	for i := range points {
		if err := ctx.Err(); err != nil {
			return Branch{}, err
		}
		voltage := over.From + (over.To-over.From)*float64(i)/float64(points-1)
		next, err := clamp(m, voltage, previous)
		if err == nil && i > 0 {
			err = branch.findBetween(m, previous, next)
		}
		if err != nil {
			return Branch{}, err
		}
		branch.Equilibria = append(branch.Equilibria, next)
		previous = next
	}
	return branch, nil
}

// findBetween records the bifurcations between two neighbouring equilibria.
func (b *Branch) findBetween(m neuron.Model, low, high Equilibrium) error {
	if foldSide(low) != foldSide(high) {
		fold, err := bisect(m, low, high, foldSide)
		if err != nil {
			return err
		}
		b.Folds = append(b.Folds, fold)
	}
	if hopfSide(low) != hopfSide(high) {
		hopf, err := bisect(m, low, high, hopfSide)
		if err != nil {
			return err
		}
		if oscillates(hopf) {
			b.Hopfs = append(b.Hopfs, hopf)
		}
	}
	return nil
}

// bisect returns the equilibrium between low and high at which side changes.
func bisect(m neuron.Model, low, high Equilibrium, side func(Equilibrium) bool) (Equilibrium, error) {
	const halvings = 40 // They narrow the interval a trillionfold.
	for range halvings {
		middle, err := clamp(m, (low.State[0]+high.State[0])/2, low)
		if err != nil {
			return Equilibrium{}, err
		}
		if side(middle) == side(low) {
			low = middle
		} else {
			high = middle
		}
	}
	return low, nil
}

// foldSide is the sign of the Jacobian's determinant. Complex pairs leave it
// unchanged, so it is the parity of the eigenvalues with a negative real part.
func foldSide(e Equilibrium) bool {
	odd := false
	for _, l := range e.Eigenvalues {
		odd = odd != (real(l) < 0)
	}
	return odd
}

// hopfSide is the sign of the product of λᵢ + λⱼ over all pairs, which changes
// when two eigenvalues are opposite.
func hopfSide(e Equilibrium) bool {
	odd := false
	for i, a := range e.Eigenvalues {
		for _, b := range e.Eigenvalues[:i] {
			odd = odd != (real(a+b) < 0)
		}
	}
	return odd
}

// oscillates tells a Hopf point, whose opposite eigenvalues are imaginary,
// from a neutral saddle, where they are real and nothing bifurcates.
func oscillates(e Equilibrium) bool {
	closest := math.Inf(1) // |λᵢ + λⱼ| of the pair that is most nearly opposite.
	imaginary := false
	for i, a := range e.Eigenvalues {
		for _, b := range e.Eigenvalues[:i] {
			if gap := cmplx.Abs(a + b); gap < closest {
				closest = gap
				imaginary = imag(a) != 0 && b == cmplx.Conj(a)
			}
		}
	}
	return imaginary
}
