// Package evolve minimises a cost over a box by differential evolution (Storn
// and Price 1997, scheme rand/1/bin). It needs no gradient, so it suits costs
// such as spike coincidence.
package evolve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/internal/numeric/pool"
)

// Problem is a cost to minimise between bounds.
type Problem struct {
	Lower, Upper []float64
	// Cost is called from several goroutines and must not keep or change x.
	// NaN counts as the worst cost; an error ends the search.
	Cost func(ctx context.Context, x []float64) (float64, error)
}

// Settings tunes Minimize.
type Settings struct {
	Members     int         // Size of the population, at least 4; 0 means ten per dimension.
	Generations int         // 0 means 50.
	Weight      float64     // Multiplies the difference of two members; 0 means 0.7.
	Crossover   float64     // Chance that a child takes a coordinate from the mutant; 0 means 0.9.
	Guesses     [][]float64 // Points that replace the first random members.
	Seed        uint64      // Equal seeds give equal results at any worker count.
	Workers     int         // 0 means all cores.
	// Observe, if set, gets the lowest cost after each generation, from 0.
	Observe func(generation int, best float64)
}

// Result is the best point found.
type Result struct {
	X       []float64
	Cost    float64
	History []float64 // Lowest cost in the first population and after each generation.
}

// Minimize evaluates Members × (Generations + 1) points and returns the best.
func Minimize(ctx context.Context, p Problem, s Settings) (Result, error) {
	s.Members, s.Generations = cmp.Or(s.Members, 10*len(p.Lower)), cmp.Or(s.Generations, 50)
	s.Weight, s.Crossover = cmp.Or(s.Weight, 0.7), cmp.Or(s.Crossover, 0.9)
	if err := check(p, s); err != nil {
		return Result{}, err
	}
	random := rand.New(rand.NewPCG(s.Seed, 0))
	children := p.scatter(random, s)
	members, costs := slices.Clone(children), slices.Repeat([]float64{math.Inf(1)}, s.Members)
	var history []float64
	for generation := 0; generation <= s.Generations; generation++ {
		err := pool.Each(ctx, s.Workers, s.Members, func(ctx context.Context, i int) error {
			cost, err := p.Cost(ctx, children[i])
			if cost <= costs[i] { // Ties move, so that the search crosses plateaus.
				members[i], costs[i] = children[i], cost
			}
			return err
		})
		if err != nil {
			return Result{}, err
		}
		history = append(history, slices.Min(costs))
		if s.Observe != nil {
			s.Observe(generation, history[generation])
		}
		for i := range children {
			children[i] = p.breed(random, s, members, i)
		}
	}
	best := floats.MinIdx(costs)
	return Result{X: members[best], Cost: costs[best], History: history}, nil
}

func check(p Problem, s Settings) error {
	if len(p.Lower) == 0 || len(p.Lower) != len(p.Upper) {
		return errors.New("differential evolution needs a lower and an upper bound for each dimension")
	}
	if s.Members < 4 || s.Generations < 0 {
		const needs = "at least 4 members and 1 generation"
		return fmt.Errorf("differential evolution needs %s; got %d and %d", needs, s.Members, s.Generations)
	}
	for k, lower := range p.Lower {
		if width := p.Upper[k] - lower; !(width >= 0) || math.IsInf(width, 0) {
			return fmt.Errorf("the bounds %g and %g of dimension %d are not a finite interval", lower, p.Upper[k], k)
		}
	}
	if slices.ContainsFunc(s.Guesses, func(x []float64) bool { return len(x) != len(p.Lower) }) {
		return fmt.Errorf("a guess does not have %d coordinates", len(p.Lower))
	}
	return nil
}

// scatter returns the first population: the guesses, then uniform points.
func (p Problem) scatter(random *rand.Rand, s Settings) [][]float64 {
	members := make([][]float64, s.Members)
	for i := range members {
		members[i] = make([]float64, len(p.Lower))
		for k, lower := range p.Lower {
			members[i][k] = lower + random.Float64()*(p.Upper[k]-lower)
			if i < len(s.Guesses) {
				members[i][k] = p.clip(k, s.Guesses[i][k])
			}
		}
	}
	return members
}

// breed crosses a parent with the mutant a + Weight (b − c) of three other
// members. At least one coordinate comes from the mutant.
func (p Problem) breed(random *rand.Rand, s Settings, members [][]float64, parent int) []float64 {
	others := slices.DeleteFunc(random.Perm(len(members)), func(i int) bool { return i == parent })
	a, b, c := members[others[0]], members[others[1]], members[others[2]]
	child := slices.Clone(members[parent])
	forced := random.IntN(len(child))
	for k := range child {
		if random.Float64() < s.Crossover || k == forced {
			child[k] = p.clip(k, a[k]+s.Weight*(b[k]-c[k]))
		}
	}
	return child
}

func (p Problem) clip(k int, x float64) float64 { return min(max(x, p.Lower[k]), p.Upper[k]) }
