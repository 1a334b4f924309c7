package rmm

import (
	"fmt"
	"math"
	"slices"

	"neurofit/lib/recording"
)

// split says what one member trains on and what selects its snapshots.
type split struct{ train, heldOut []span }

const (
	shortestUse   = 100  // ms that a sweep must have beyond its warm-up.
	shortestPlain = 1000 // The same for validation by score.Separation, which trims 600 ms.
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
		first.Name = "the first three quarters of " + r.Name
		last.Name = "the last quarter of " + r.Name + ", which is kept for validation,"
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

// divide sets the data and each member's split, and returns what any member may train on.
func (f *fitting) divide(sweeps []recording.Circuit) (usable []span, err error) {
	s := f.settings
	validation, beyond := s.Validation, max(shortestUse, 100*s.Step)
	if err := checkLengths(sweeps, s.warmUp(), beyond); err != nil {
		return nil, err
	}
	if s.Plain {
		beyond = shortestPlain
		if len(validation) == 0 {
			sweeps, validation = reserveValidation(sweeps)
		}
	}
	if err := checkLengths(validation, s.warmUp(), beyond); err != nil {
		return nil, err
	}
	f.data, err = newData(slices.Concat(sweeps, validation), s.Step)
	if err != nil {
		return nil, err
	}
	warmUp := int(math.Ceil(s.warmUp() / s.Step)) // Samples.
	for _, sweep := range f.data.sweeps {
		usable = append(usable, span{sweep.from + warmUp, sweep.to})
	}
	usable, heldOut := usable[:len(sweeps)], usable[len(sweeps):]
	f.splits = slices.Repeat([]split{{usable, heldOut}}, s.Members)
	if len(heldOut) == 0 {
		f.splits = folds(usable, s.Members)
	}
	return usable, nil
}
