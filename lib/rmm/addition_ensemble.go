package rmm

// An ensemble is several members, each chosen on a part of the data that it did not train on, and then averaged.

import (
	"slices"

	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/training"
)

const blocksPerFold = 4

// folds deals the usable spans out in blocks, so that each member's held-out
// part samples the whole protocol and not just its quiet end.
func folds(usable []span, members int) []split {
	count := max(members, 5) // Each member holds out one block in so many.
	total := 0
	for _, s := range usable {
		total += s.len()
	}
	size := total / (count * blocksPerFold)
	splits, dealt := make([]split, members), 0
	for _, s := range usable {
		blocks := max((s.len()+size/2)/max(size, 1), 2)
		for b := range blocks {
			block := span{s.from + b*s.len()/blocks, s.from + (b+1)*s.len()/blocks}
			for m := range splits {
				splits[m].add(block, training.Folds(count).HoldsOut(m, dealt+count/2))
			}
			dealt++
		}
	}
	return splits
}

func (s *split) add(block span, heldOut bool) {
	switch last := len(s.train) - 1; {
	case heldOut:
		s.heldOut = append(s.heldOut, block)
	case last >= 0 && s.train[last].to == block.from:
		s.train[last].to = block.to
	default:
		s.train = append(s.train, block)
	}
}

// average returns the model whose dv/dt is the mean of those of the members,
// which share one layout.
func average(members []*Model) *Model {
	mean := *members[0]
	shape := mean.layout.Shape
	shape.Members = len(members)
	mean.layout = core.NewLayout(shape)
	mean.weights = make([]float32, core.CellWeights*mean.Cells())

	// The mean of (u − hₖ)/Cₖ is (u − Σ shareₖ·hₖ)/C, where 1/C is the mean of 1/Cₖ, and shareₖ is 1/Cₖ over their sum.
	shares := make([][]float32, len(members)) // Of each cell's current.
	for cell := range mean.Cells() {
		own, total := mean.weights[cell*core.CellWeights:], 0.0
		for _, member := range members {
			total += member.own(cell, core.Elastance)
		}
		own[core.Elastance] = float32(total / float64(len(members)))
		for k, member := range members {
			share := member.own(cell, core.Elastance) / total
			own[core.Leak] += float32(share * member.own(cell, core.Leak))
			own[core.Offset] += float32(share * member.own(cell, core.Offset))
			shares[k] = append(shares[k], float32(share))
		}
	}
	for k, member := range members {
		weights := slices.Clone(member.weights)
		for _, n := range member.layout.Networks {
			output := n.Layers[len(n.Layers)-1].Of(weights)
			for i := range output {
				output[i] *= shares[k][n.Cell]
			}
		}
		mean.weights = append(mean.weights, weights[core.CellWeights*mean.Cells():]...)
	}
	return &mean
}

// choose returns a member's best snapshot, the latest among equals. One part of
// a short recording has too few spikes to judge by, so the mean score of all
// members at the same epoch counts for more than the member's own.
func choose(member memberState, all []memberState) (best int) {
	const ownShare = 0.2
	highest := 0.0
	for k, own := range member.History {
		total := 0.0
		for _, other := range all {
			if k < len(other.History) {
				total += other.History[k].Score
			}
		}
		merit := ownShare*own.Score + (1-ownShare)*total/float64(len(all))
		if merit >= highest {
			best, highest = k, merit
		}
	}
	return best
}
