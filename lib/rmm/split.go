package rmm

import (
	"fmt"
	"math"

	"neurofit/lib/recording"
	"neurofit/lib/training"
)

// split says what one member trains on and what selects its snapshots.
type split struct{ train, heldOut []span }

const (
	shortestUse   = 100  // ms that a sweep must have beyond its warm-up.
	shortestPlain = 1000 // The same for validation by score.Separation, which trims 600 ms.
	blocksPerFold = 4
)

// warmUp returns how many ms at the start of each sweep are not trained on.
// Most sweeps of one cell start at rest, which is how the filters start, so
// the default waits one time constant where the paper waits 4.6.
func (s Settings) warmUp() float64 {
	if s.Plain {
		return WarmUp(s.TimeConstants)
	}
	return WarmUp(s.TimeConstants) / math.Log(100)
}

// reserveValidation moves the last quarter of the first sweep to Validation, as the paper does.
func reserveValidation(sweeps []recording.Circuit) (train, validation []recording.Circuit) {
	var head, tail recording.Circuit
	for _, r := range sweeps[0] {
		first, last := r.Slice(0, r.Len()*3/4), r.Slice(r.Len()*3/4, r.Len())
		first.Name, last.Name = "the first three quarters of "+r.Name, "the last quarter of "+r.Name+", which is kept for validation,"
		head, tail = append(head, first), append(tail, last)
	}
	return append([]recording.Circuit{head}, sweeps[1:]...), []recording.Circuit{tail}
}

func checkLengths(sweeps []recording.Circuit, warmUp, beyond float64) error {
	for _, sweep := range sweeps {
		if r := sweep[0]; r.Duration() < warmUp+beyond {
			return fmt.Errorf("%s lasts %.6g ms, but the filters need %.0f ms to warm up and the fit %.0f ms more; "+
				"give a longer recording, or shorter time constants", r.Name, r.Duration(), warmUp, beyond)
		}
	}
	return nil
}

// folds deals the usable spans out in blocks, so that each member's held-out
// part samples the whole protocol and not just its quiet end.
func folds(usable []span, members int) []split {
	total, count := 0, max(members, 5)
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
