// Package nwb reads intracellular recordings from Neurodata Without Borders
// files of version 2. They are HDF5, so the HDF5 library must be installed.
package nwb

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"neurofit/lib/recording/internal/hdf5"
	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/raw"
)

// Read reads each response with its stimulus, in the order of the sweep
// numbers. The signals are named "voltage" and "current", with the number of
// the electrode if there are several. Every sweep starts at time 0.
func Read(path string) (*raw.File, error) {
	var r reader
	err := hdf5.View(path, func(root hdf5.Object) error {
		version := root.TextAttribute("nwb_version")
		_, hasOldVersion := root.Open("nwb_version") // NWB 1 keeps it in a dataset.
		if version == "" && hasOldVersion || strings.HasPrefix(strings.TrimPrefix(version, "NWB-"), "1") {
			return errors.New("it is an NWB 1 file, which cannot be read; " +
				"get it as NWB 2, or export its traces with h5py as NumPy arrays or CSV")
		}
		if version == "" {
			return errors.New("it is an HDF5 file, but not NWB 2 or MATLAB 7.3; " +
				"convert it to one of those, or export the traces")
		}
		r.Format = "NWB " + version
		responses, err := r.findPairs(root)
		if err != nil {
			return err
		}
		return r.readSweeps(responses)
	})
	if err != nil {
		return nil, err
	}
	return &r.File, nil
}

type reader struct {
	raw.File
	electrodes []hdf5.Reference
	// ownClocks means that every stimulus counts its time from its sweep's start, as a template does.
	ownClocks bool
}

func (r *reader) note(text string) {
	if !slices.Contains(r.Notes, text) {
		r.Notes = append(r.Notes, text)
	}
}

func (r *reader) readSweeps(responses []*series) error {
	var budget limit.Budget
	for _, s := range responses {
		if err := budget.Spend(2, int64(s.count)); err != nil {
			return err
		}
		r.electrodes = append(r.electrodes, s.electrode)
	}
	slices.Sort(r.electrodes)
	r.electrodes = slices.Compact(r.electrodes)
	r.ownClocks = haveOwnClocks(responses)
	for _, together := range groupIntoSweeps(responses) {
		var sweep raw.Sweep
		var stimuli []raw.Signal
		for _, s := range together {
			values, offset, err := s.samples()
			if err != nil {
				return err
			}
			sweep.Signals = append(sweep.Signals, raw.Signal{
				Name:   r.signalName(s.unit.Quantity, s.electrode),
				Unit:   s.unit.Symbol,
				Values: values,
				Zero:   offset,
			})
			if stimulus, ok := r.stimulus(s); ok {
				stimuli = append(stimuli, stimulus)
			}
			if sweep.Clamp != raw.CurrentClamp {
				sweep.Clamp = s.clamp()
			}
		}
		sweep.Signals = append(sweep.Signals, stimuli...)
		together[0].setTime(&sweep)
		r.Sweeps = append(r.Sweeps, sweep)
	}
	return nil
}

// groupIntoSweeps puts together what different electrodes recorded under one
// sweep number.
func groupIntoSweeps(responses []*series) [][]*series {
	var sweeps [][]*series
	for _, s := range responses {
		last := len(sweeps) - 1
		if last < 0 || !s.belongsTo(sweeps[last]) {
			sweeps = append(sweeps, []*series{s})
			continue
		}
		sweeps[last] = append(sweeps[last], s)
		slices.SortFunc(sweeps[last], func(a, b *series) int { return cmp.Compare(a.electrode, b.electrode) })
	}
	return sweeps
}

// belongsTo reports whether a response has the number and timing of a sweep that lacks its electrode.
func (s *series) belongsTo(sweep []*series) bool {
	first := sweep[0]
	taken := slices.ContainsFunc(sweep, func(other *series) bool { return other.electrode == s.electrode })
	return !taken && s.sweep == first.sweep && s.start == first.start && s.rate == first.rate
}

func (r *reader) signalName(quantity raw.Quantity, electrode hdf5.Reference) string {
	if len(r.electrodes) == 1 {
		return quantity.String()
	}
	return fmt.Sprintf("%s %d", quantity, slices.Index(r.electrodes, electrode)+1)
}
