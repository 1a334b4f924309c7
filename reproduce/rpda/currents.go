package rpda

import (
	"context"
	"errors"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/rpda"
	"neurofit/lib/spike"
)

// Starred is a spike of the lesson's recording, Clean.
var Starred = spikeAt(84.18)

// spikeAt returns the stretch that counts as the spike of a cell with φ at a time, in ms.
func spikeAt(time float64) rpda.Spike {
	return rpda.Spike{Time: time, Threshold: spikeThreshold, Before: 1, After: 3}
}

// All ω windows share this stretch, in ms, even if they drop an opening spike. Charges are summed over it. The
// paper's limits must be about as wide: HCN carries at most 12 µA/cm², and Table III gives it 260 nC/cm².
const (
	SharedFrom = 95
	SharedTo   = 200
)

// Starred returns the spike whose currents are drawn. The paper's is at 88 ms.
func (c Cell) Starred() (rpda.Spike, error) {
	data, err := c.Exact().Load()
	if err != nil {
		return rpda.Spike{}, err
	}
	starred, found := chooseStarred(spike.Crossings(data.Voltage, step, spikeThreshold))
	if !found {
		return starred, errors.New("the ω windows share no spike")
	}
	return starred, nil
}

// chooseStarred picks, of the spikes that all ω windows hold, the one after the longest silence.
func chooseStarred(times []float64) (starred rpda.Spike, found bool) {
	var previous, longestSilence float64 // ms.
	for _, time := range times {
		s := spikeAt(time)
		isShared := time-s.Before > SharedFrom && time+s.After+1 < SharedTo
		if silence := time - previous; isShared && silence > longestSilence {
			starred = s
			longestSilence = silence
		}
		previous = time
	}
	return starred, longestSilence > 0
}

// Currents is what an ensemble makes of the cell's currents.
type Currents struct {
	Na, K, A rpda.SpikeCurrent // During the starred spike, for the cell with φ. A is empty without that channel.
	Shared   Charges           // Over the stretch that all windows share.
}

// Charges holds each model's charge of each current, nC/cm².
type Charges struct{ Na, K, HCN, A []float64 }

func reconstruct(ctx context.Context, models rpda.Ensemble, data recording.Recording) ([]rpda.Reconstruction, error) {
	runs := make([]rpda.Reconstruction, len(models))
	for i, m := range models {
		var err error
		if runs[i], err = m.Reconstruct(ctx, data); err != nil {
			return nil, err
		}
	}
	return runs, nil
}

// during is Spike.During, for which it is no error that no model fires the spike.
func during(s rpda.Spike, runs []rpda.Reconstruction, channels ...string) (rpda.SpikeCurrent, error) {
	current, err := s.During(runs, channels...)
	if current.Missed == len(runs) {
		return current, nil
	}
	return current, err
}

// currents runs each model freely through its window.
func (c Cell) currents(ctx context.Context, models rpda.Ensemble) (Currents, error) {
	data, err := c.Load()
	if err != nil || len(models) == 0 {
		return Currents{}, err
	}
	runs, err := reconstruct(ctx, models, data)
	if err != nil {
		return Currents{}, err
	}
	return c.measure(runs)
}

func (c Cell) measure(runs []rpda.Reconstruction) (found Currents, err error) {
	found.Shared = Charges{
		Na:  sharedCharges(runs, "Na"),
		K:   sharedCharges(runs, "K"),
		HCN: sharedCharges(runs, "H"),
		A:   sharedCharges(runs, "A"),
	}
	if c.Form != Warmed {
		return found, nil
	}
	starred, err := c.Starred()
	if err != nil {
		return found, err
	}
	var errNa, errK, errA error
	found.Na, errNa = during(starred, runs, "Na")
	found.K, errK = during(starred, runs, "K")
	if len(found.Shared.A) > 0 {
		found.A, errA = during(starred, runs, "A")
	}
	return found, errors.Join(errNa, errK, errA)
}

// sharedCharges returns a channel's charge over the shared stretch, in each run that has the channel.
func sharedCharges(runs []rpda.Reconstruction, channel string) (charges []float64) {
	for _, run := range runs {
		at := slices.IndexFunc(run.Currents, func(s recording.Series) bool { return s.Name == channel })
		if at < 0 {
			continue
		}
		timed := run.Recording // As a recording, the current can be cut by time.
		timed.Current = run.Currents[at].Values
		charges = append(charges, rpda.Charge(timed.Window(SharedFrom, SharedTo).Current, step))
	}
	return charges
}
