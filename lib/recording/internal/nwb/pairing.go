package nwb

import (
	"cmp"
	"errors"
	"slices"

	"neurofit/lib/recording/internal/hdf5"
	"neurofit/lib/recording/internal/limit"
)

// findPairs returns the responses, each with its stimuli. It believes the table of
// recordings first, then the sweep numbers, then the times, and last the order.
func (r *reader) findPairs(root hdf5.Object) ([]*series, error) {
	var budget limit.Budget
	responses, err := findSeries(root, "acquisition", &budget)
	if err != nil {
		return nil, err
	} else if len(responses) == 0 {
		return nil, errors.New("it is an NWB file without intracellular recordings under /acquisition")
	}
	stimuli, err := findSeries(root, "stimulus/presentation", &budget)
	if err != nil {
		return nil, err
	}
	rows, err := readTable(root, responses, stimuli)
	if err != nil {
		return nil, err
	}
	listed := map[*stored]bool{}
	for _, row := range rows {
		for _, s := range append([]*series{row}, row.stimuli...) {
			listed[s.stored] = true
		}
	}
	isListed := func(s *series) bool { return listed[s.stored] }
	responses = slices.DeleteFunc(responses, isListed)
	r.pairOthers(responses, slices.DeleteFunc(stimuli, isListed))
	responses = append(responses, rows...)
	sortSeries(responses)
	return responses, nil
}

// readTable returns a response for each row of the table that NWB 2.4 introduced.
func readTable(root hdf5.Object, responses, stimuli []*series) ([]*series, error) {
	const table = "general/intracellular_ephys/intracellular_recordings/"
	rows, err := readColumn(root, table+"responses/response", responses)
	if err != nil {
		return nil, err
	}
	given, err := readColumn(root, table+"stimuli/stimulus", stimuli)
	for i, row := range rows {
		if row != nil && i < len(given) && given[i] != nil && drives(given[i], row) {
			row.stimuli = given[i : i+1 : i+1]
		}
	}
	return slices.DeleteFunc(rows, func(row *series) bool { return row == nil }), err
}

// readColumn returns the part of a series that each row names, or nil where it names none.
func readColumn(root hdf5.Object, path string, all []*series) ([]*series, error) {
	column, _ := root.Open(path)
	references := column.References("timeseries")
	firsts, counts := column.Field("idx_start"), column.Field("count")
	if len(firsts) != len(references) || len(counts) != len(references) {
		return nil, nil
	}
	parts := make([]*series, len(references))
	for row, reference := range references {
		k := slices.IndexFunc(all, func(s *series) bool { return s.self == reference })
		if k < 0 || firsts[row] < 0 || counts[row] <= 0 { // The schema marks a missing one with -1.
			continue
		}
		var err error
		if parts[row], err = all[k].part(firsts[row], counts[row]); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

// drives reports whether a stimulus could cause a response: a current a voltage, or a voltage a current.
func drives(stimulus, response *series) bool {
	return stimulus.unit.Quantity != response.unit.Quantity && response.kind != "IZeroClampSeries"
}

// pairOthers pairs the series that no table lists, by one rule after another, from the surest to the least sure.
func (r *reader) pairOthers(responses, stimuli []*series) {
	m := matcher{responses: responses, stimuli: stimuli, used: map[*series]bool{}}
	m.pair(m.byNumber)
	if distinctTimes(responses) && distinctTimes(stimuli) {
		m.pair(m.byTime)
	}
	if len(responses) == len(stimuli) && m.pair(m.byOrder) {
		r.note("it does not say which stimulus goes with which response, so they were paired in order")
	}
	if m.pair(m.byElimination) {
		r.note("a sweep's only stimulus names another electrode than its response, " +
			"and was paired with it all the same; check that it drove this cell")
	}
	m.addPieces()
}

// matcher gives responses their stimuli.
type matcher struct {
	responses, stimuli []*series
	used               map[*series]bool // The stimuli that have a response.
}

// pair gives each response that has none the stimulus, of those that a rule allows, that shares the most time with it.
// It reports whether it made any pair.
func (m matcher) pair(allows func(response, stimulus *series) bool) (paired bool) {
	for _, response := range m.responses {
		if len(response.stimuli) > 0 {
			continue
		}
		var best *series
		for _, s := range m.stimuli {
			if !drives(s, response) || !allows(response, s) {
				continue
			}
			if best == nil || s.overlap(response) > best.overlap(response) {
				best = s
			}
		}
		if best != nil {
			response.stimuli = []*series{best}
			m.used[best] = true
			paired = true
		}
	}
	return paired
}

func (m matcher) byNumber(response, s *series) bool {
	return !m.used[s] && sameNumber(response, s) && response.electrode == s.electrode
}

// byTime lets one long stimulus serve every response that it covers.
func (m matcher) byTime(response, s *series) bool {
	return s.overlap(response) > 0 && (!m.used[s] || covers(s, response)) && m.isFreeFor(response, s)
}

func (m matcher) byOrder(response, s *series) bool { return !m.used[s] && m.isFreeFor(response, s) }

// byElimination pairs a sweep's only response with its only stimulus, whatever their electrodes.
func (m matcher) byElimination(response, s *series) bool {
	if m.used[s] || !sameSweep(response, s) {
		return false
	}
	return countInSweep(m.stimuli, response) == 1 && countInSweep(m.responses, s) == 1
}

// addPieces gives each stimulus that is left to a response with room for it, since one may be stored in pieces.
func (m matcher) addPieces() {
	for _, s := range m.stimuli {
		overlaps := func(other *series) bool { return other.overlap(s) > 0 }
		for _, response := range m.responses {
			if m.used[s] || slices.ContainsFunc(response.stimuli, overlaps) {
				continue
			}
			if s.overlap(response) > 0 && drives(s, response) && m.isFreeFor(response, s) {
				response.stimuli = append(response.stimuli, s)
				m.used[s] = true
			}
		}
	}
}

// isFreeFor reports whether a stimulus is on a response's electrode, and its sweep number does not rule the pair out.
// Numbers that disagree do so, unless no response has the stimulus's number at all.
func (m matcher) isFreeFor(response, s *series) bool {
	if response.electrode != s.electrode {
		return false
	}
	hasItsNumber := func(other *series) bool { return sameNumber(other, s) }
	return hasItsNumber(response) || !slices.ContainsFunc(m.responses, hasItsNumber)
}

func sameNumber(a, b *series) bool { return a.sweep >= 0 && a.sweep == b.sweep }

// sameSweep goes by the numbers of two series, or by their times if neither has one.
func sameSweep(a, b *series) bool {
	return sameNumber(a, b) || a.sweep < 0 && b.sweep < 0 && a.overlap(b) > 0
}

// countInSweep returns how many of some series lie in the sweep of s.
func countInSweep(among []*series, s *series) (count int) {
	for _, other := range among {
		if sameSweep(other, s) {
			count++
		}
	}
	return count
}

// covers reports whether a stimulus lasts throughout a response, to within a sample.
func covers(stimulus, response *series) bool {
	shared := stimulus.overlap(response)
	return shared > 0 && shared >= response.duration()*(1-1/float64(response.count))
}

// distinctTimes reports whether no two series of one electrode overlap, as they do where every sweep starts at 0.
func distinctTimes(all []*series) bool {
	last := map[hdf5.Reference]*series{}
	byStart := func(a, b *series) int { return cmp.Compare(a.start, b.start) }
	for _, s := range slices.SortedFunc(slices.Values(all), byStart) {
		if before := last[s.electrode]; before != nil && before.overlap(s) > 0 {
			return false
		}
		last[s.electrode] = s
	}
	return true
}
