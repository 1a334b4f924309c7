package dic

// cover cuts a train into runs of spikes that together hold all of it. The paper reads only the first 250 spikes.
//
// A run has at most maxIntervals intervals and lasts at most span ms, except that it never has fewer than MinSpikes.
// Neighbours share a spike, and the last run reaches back to be as full as the others.
func cover(times []float64, maxIntervals int, span float64) [][]float64 {
	fits := func(from, to int) bool {
		intervals := to - from
		return intervals < MinSpikes || (intervals <= maxIntervals && times[to]-times[from] <= span)
	}
	var runs [][]float64
	from, last := 0, len(times)-1
	for from < last {
		to := from
		for to < last && fits(from, to+1) {
			to++
		}
		for to == last && from > 0 && fits(from-1, to) {
			from--
		}
		runs = append(runs, times[from:to+1])
		from = to
	}
	return runs
}
