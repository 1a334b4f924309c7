package model

import (
	"fmt"
	"math"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
)

// Seen is what a fit saw of one cell. Currents are in the model's unit.
type Seen struct {
	Low     float64  `json:"lowest_current"` // Of its means over 2 ms.
	High    float64  `json:"highest_current"`
	Holding float64  `json:"holding_current"`
	Rest    *float64 `json:"rest_mV,omitempty"` // Under that current; nil if no sweep has a baseline.
}

// Describe puts the range of the current in words.
func (s Seen) Describe(unit recording.CurrentUnit) string {
	return fmt.Sprintf("%.3g to %.3g %s", s.Low, s.High, unit.Symbol())
}

// Limits returns the currents beyond which a forecast is an extrapolation. A little more than was seen is tolerated.
func (s Seen) Limits() (low, high float64) {
	const tolerated, leastShare = 0.05, 0.2 // Of an end; of the range, for an end near zero.
	least := leastShare * (s.High - s.Low)
	return s.Low - tolerated*max(math.Abs(s.Low), least), s.High + tolerated*max(math.Abs(s.High), least)
}

// Warning says how a current leaves the range, or returns "". A few peaks of a noise like the training's do not count.
func (s Seen) Warning(drive recording.Stimulus) string {
	const mostBlocks, mostShare, farShare = 10, 0.01, 0.5 // Blocks last 2 ms. The last is a share of the range.
	means := protocol.Blocks(recording.Recording{Step: drive.Step, Current: drive.Current})
	low, high := s.Limits()
	outside, run, longest := 0, 0, 0
	for _, mean := range means {
		if run++; mean >= low && mean <= high {
			run = 0
		}
		outside, longest = outside+min(run, 1), max(longest, run)
	}
	own := Seen{Low: slices.Min(means), High: slices.Max(means)}
	isFar := max(low-own.Low, own.High-high) > farShare*(s.High-s.Low)
	if !isFar && longest <= mostBlocks && float64(outside) <= mostShare*float64(len(means)) {
		return ""
	}
	return fmt.Sprintf("the current spans %s, beyond the %s of the training data; check its unit, and do not trust the forecast there",
		own.Describe(drive.Unit), s.Describe(drive.Unit))
}
