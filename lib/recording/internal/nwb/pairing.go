package nwb

import (
	"cmp"
	"errors"
	"slices"

	"neurofit/lib/recording/internal/hdf5"
	"neurofit/lib/recording/raw"
)

// findPairs returns the responses, each with its stimuli. It believes the table of
// recordings first, then the sweep numbers, then the times, and last the order.
func (r *reader) findPairs(root hdf5.Object) ([]*series, error) {
	var budget raw.Budget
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
	references, firsts, counts := column.References("timeseries"), column.Field("idx_start"), column.Field("count")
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

func drives(stimulus, response *series) bool {
	return stimulus.unit.Quantity != response.unit.Quantity && response.kind != "IZeroClampSeries"
}

// pairOthers pairs the series that no table lists.
func (r *reader) pairOthers(responses, stimuli []*series) {
	used := map[*series]bool{}
	// pair gives each response that has none the matching stimulus that shares the most time with it.
	pair := func(match func(response, stimulus *series) bool) (paired bool) {
		for _, response := range responses {
			matching := slices.DeleteFunc(slices.Clone(stimuli), func(s *series) bool { return !drives(s, response) || !match(response, s) })
			if len(response.stimuli) == 0 && len(matching) > 0 {
				best := slices.MaxFunc(matching, func(a, b *series) int { return cmp.Compare(a.overlap(response), b.overlap(response)) })
				response.stimuli, used[best], paired = []*series{best}, true, true
			}
		}
		return paired
	}
	numbered := func(a, b *series) bool { return a.sweep >= 0 && a.sweep == b.sweep }
	// Numbers that disagree rule a pair out, unless no response has the stimulus's number at all.
	free := func(response, s *series) bool {
		return response.electrode == s.electrode && !slices.ContainsFunc(responses, func(other *series) bool { return numbered(other, s) && !numbered(response, s) })
	}
	pair(func(response, s *series) bool {
		return !used[s] && numbered(response, s) && response.electrode == s.electrode
	})
	if distinctTimes(responses) && distinctTimes(stimuli) {
		pair(func(response, s *series) bool {
			return s.overlap(response) > 0 && (!used[s] || covers(s, response)) && free(response, s)
		})
	}
	if len(responses) == len(stimuli) && pair(func(response, s *series) bool { return !used[s] && free(response, s) }) {
		r.note("it does not say which stimulus goes with which response, so they were paired in order")
	}
	sameSweep := func(a, b *series) bool { return numbered(a, b) || a.sweep < 0 && b.sweep < 0 && a.overlap(b) > 0 }
	onlyOne := func(among []*series, s *series) bool {
		return len(slices.DeleteFunc(slices.Clone(among), func(other *series) bool { return !sameSweep(other, s) })) == 1
	}
	if pair(func(response, s *series) bool {
		return !used[s] && sameSweep(response, s) && onlyOne(stimuli, response) && onlyOne(responses, s)
	}) {
		r.note("a sweep's only stimulus names another electrode than its response, and was paired with it all the same; check that it drove this cell")
	}
	for _, s := range stimuli { // A sweep's stimulus may be stored in pieces.
		for _, response := range responses {
			clashes := slices.ContainsFunc(response.stimuli, func(other *series) bool { return other.overlap(s) > 0 })
			if !used[s] && !clashes && s.overlap(response) > 0 && drives(s, response) && free(response, s) {
				response.stimuli, used[s] = append(response.stimuli, s), true
			}
		}
	}
}

// covers reports whether a stimulus lasts throughout a response, to within a sample.
func covers(stimulus, response *series) bool {
	shared := stimulus.overlap(response)
	return shared > 0 && shared >= response.duration()*(1-1/float64(response.count))
}

// distinctTimes reports whether no two series of one electrode overlap, as they do where every sweep starts at 0.
func distinctTimes(all []*series) bool {
	last := map[hdf5.Reference]*series{}
	for _, s := range slices.SortedFunc(slices.Values(all), func(a, b *series) int { return cmp.Compare(a.start, b.start) }) {
		if before := last[s.electrode]; before != nil && before.overlap(s) > 0 {
			return false
		}
		last[s.electrode] = s
	}
	return true
}
