package ddf

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/internal/numeric/vec"
)

// groupSize is how many neighbouring states look for their centres together.
const groupSize = 64

// kMeansRounds is the most rounds that k-means takes.
const kMeansRounds = 50

// kMeans returns up to count centres: k-means++ seeds moved by Lloyd's
// iteration, as in PaperKMeans. It is fastest when states are sorted by locality.
func kMeans(ctx context.Context, states [][]float64, count int, random *rand.Rand) ([][]float64, error) {
	centres, err := seedCentres(ctx, states, count, random)
	if err != nil || len(centres) == 0 {
		return nil, err
	}
	owners := make([]int, len(states)) // Each state's nearest centre.
	for range kMeansRounds {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		before := slices.Clone(owners)
		search := newNearestSearch(centres)
		for from := 0; from < len(states); from += groupSize {
			to := min(from+groupSize, len(states))
			search.assign(owners[from:to], states[from:to])
		}
		moveToMeans(centres, states, owners)
		if slices.Equal(before, owners) {
			break
		}
	}
	return centres, nil
}

// seedCentres is k-means++: it copies states, each drawn with a chance that is
// proportional to its squared distance from the centres so far. It returns
// fewer than count if there are fewer distinct states.
func seedCentres(ctx context.Context, states [][]float64, count int, random *rand.Rand) ([][]float64, error) {
	columns := asColumns(states, len(states[0]))
	distances := make([]float64, len(states))
	gaps := slices.Repeat([]float64{math.Inf(1)}, len(states)) // Squared, from each state to its nearest centre.
	var centres [][]float64
	next := random.IntN(len(states))
	for len(centres) < count && gaps[next] > 0 && ctx.Err() == nil {
		centres = append(centres, slices.Clone(states[next]))
		vec.SquaredDistances(distances, columns, states[next])
		for i, d := range distances {
			if d < gaps[i] {
				gaps[i] = d
			}
		}
		next = drawIndex(gaps, random)
	}
	return centres, ctx.Err()
}

// drawIndex returns i with a probability proportional to weights[i].
func drawIndex(weights []float64, random *rand.Rand) int {
	left := random.Float64() * floats.Sum(weights)
	for i, w := range weights {
		left -= w
		if left < 0 {
			return i
		}
	}
	return floats.MaxIdx(weights) // Rounding left a little over, or all weights are 0.
}

// moveToMeans puts each centre that owns any states at their mean. It keeps
// a running mean, whose first state replaces the old centre.
func moveToMeans(centres, states [][]float64, owners []int) {
	counts := make([]float64, len(centres))
	for i, q := range owners {
		counts[q]++
		for k, x := range states[i] {
			centres[q][k] += (x - centres[q][k]) / counts[q]
		}
	}
}

// nearestSearch finds the nearest centre for groups of neighbouring states.
type nearestSearch struct {
	centres    [][]float64
	all        vec.Matrix // The centres, as columns.
	distances  []float64  // Squared, from a group's middle state to each centre.
	candidates []int      // The centres that may be the nearest to a state of that group.
	near       vec.Matrix // Those centres, as columns.
}

func newNearestSearch(centres [][]float64) *nearestSearch {
	all := asColumns(centres, len(centres[0]))
	return &nearestSearch{
		centres:   centres,
		all:       all,
		distances: make([]float64, all.Cols),
		near:      vec.NewMatrix(all.Rows, all.Cols),
	}
}

// assign replaces each state's owner by its nearest centre. By the triangle
// inequality that centre is no further from the group's middle state than the
// state is, plus the state's distance to its old owner; this rules out most.
func (s *nearestSearch) assign(owners []int, group [][]float64) {
	const slack = 1 + 1e-9 // So that rounding rules out no centre on the boundary.
	middle := group[len(group)/2]
	reach := 0.0
	for i, state := range group {
		owner := s.centres[owners[i]]
		reach = max(reach, distance(state, middle)+distance(state, owner))
	}
	vec.SquaredDistances(s.distances, s.all, middle)
	s.candidates = s.candidates[:0]
	for q, squared := range s.distances {
		if squared <= reach*reach*slack {
			for k, x := range s.centres[q] {
				s.near.Data[k*s.near.Stride+len(s.candidates)] = x
			}
			s.candidates = append(s.candidates, q)
		}
	}
	near := vec.Sub(s.near, 0, 0, s.near.Rows, len(s.candidates))
	for i, state := range group {
		nearest, _ := vec.Nearest(near, state)
		owners[i] = s.candidates[nearest]
	}
}

// distance is floats.Distance without its costly care for overflow.
func distance(a, b []float64) float64 { return math.Sqrt(squaredDistance(a, b)) }
