package lanefit

import (
	"cmp"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/internal/num"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

// grid is the spacing, in ms, at which voltages between spikes are compared. Every step divides it.
const grid = 2.0

// Around a spike's crossing, the voltage is not compared for so many ms.
const beforeSpike, afterSpike = 3, 9

// Data is what a search sees of a cell.
type Data struct {
	Threshold   float64 // At which spikes are counted, mV.
	Onset       float64 // θ: the median voltage 1.5 ms before a sweep's first spike, mV.
	Capacitance float64 // C₀, from the slope as a step begins, in the unit that goes with the current's.
	Lowest      float64 // Voltage, mV.
	Spikes      int
	Dips        int      // Steps that hyperpolarise.
	Beyond      []Beyond // Steps above the strongest; none unless the cell should still fire there.
	episodes    []episode
	between     []episode // Steps that were not given; see addBetween.
}

// episode is one sweep, or its lively part.
type episode struct {
	sweep     recording.Recording
	stretches []protocol.Stretch
	spikes    []event
	voltage   []float64 // At the end of each cell of the grid.
	quiet     []bool
	dips      []dip
	led       int     // The cells of the grid in which a model's spikes are the cell's own; see leadPacemaker.
	guess     float64 // Of the count, in an episode between two that were recorded.
	firing    []bool  // By cell of the grid: whether it lies in a stretch in which the cell fires.
}

// event is one spike.
type event struct {
	time        float64 // Of its crossing, ms.
	onset, peak float64 // mV.
	width       float64 // How long it stays above the threshold, ms.
}

// firstFrom returns the index of the first spike that is not before a time.
func firstFrom(spikes []event, time float64) int {
	i, _ := slices.BinarySearchFunc(spikes, time, func(e event, time float64) int { return cmp.Compare(e.time, time) })
	return i
}

// ErrNoSpikes is the error for data from which no threshold can be learnt.
var ErrNoSpikes = errors.New("the training data have no spikes; give sweeps in which the cell fires, or fit passive")

// Prepare takes about so many ms from the sweeps.
func Prepare(sweeps []recording.Recording, budget float64) (Data, error) {
	d := Data{Threshold: training.Threshold(sweeps)}
	if protocol.AreSteps(sweeps) {
		d.Beyond = beyondStrongest(sweeps, d.Threshold)
		d.between = nearRheobase(sweeps, d.Threshold)
		sweeps = chooseSteps(sweeps, d.Threshold, budget)
	} else {
		sweeps = training.Excerpt(sweeps, budget/2)
	}
	var onsets []float64
	for k, stretches := range protocol.Stretches(sweeps) {
		e := newEpisode(sweeps[k], stretches, d.Threshold)
		d.Dips += len(e.dips)
		d.Lowest = min(d.Lowest, slices.Min(e.sweep.Voltage))
		if d.episodes, d.Spikes = append(d.episodes, e), d.Spikes+len(e.spikes); len(e.spikes) > 0 {
			onsets = append(onsets, e.sweep.Voltage[max(e.sweep.Samples(e.spikes[0].time-1.5), 0)])
		}
	}
	if d.Spikes == 0 {
		return d, ErrNoSpikes
	}
	d.leadPacemaker()
	d.Onset, d.Capacitance = num.Median(onsets), d.measureCapacitance(sweeps)
	if !(d.Capacitance > 0) || !num.Finite(d.Capacitance) {
		const remedy = "check the current's channel and sign, or give a current that changes"
		return d, errors.New("the voltage does not rise with the current; " + remedy)
	}
	return d, nil
}

// leadPacemaker gives each episode a history, as a forecast has, if the cell fires before its steps.
// Its answer to a step depends on when it last fired, which a free run cannot know.
func (d Data) leadPacemaker() {
	firesUnbidden := func(e episode) bool { return e.stretches[0].Steady && len(within(e.spikes, e.stretches[0])) > 0 }
	hasStep := func(e episode) bool { return len(e.stretches) > 1 }
	if !slices.ContainsFunc(d.episodes, func(e episode) bool { return hasStep(e) && firesUnbidden(e) }) {
		return
	}
	for i, e := range d.episodes {
		history := float64(training.History(e.sweep)) * e.sweep.Step
		d.episodes[i].led = int(history / grid)
	}
}

// chooseSteps cuts off long rests, and thins the sweeps evenly by their steps.
// The weakest keeps its rests, in which a model must be silent too.
func chooseSteps(sweeps []recording.Recording, threshold, budget float64) []recording.Recording {
	const lead, tail = 200, 200 // ms.
	steps := protocol.MainSteps(sweeps)
	var silent, firing []recording.Recording
	stretches := protocol.Stretches(sweeps)
	for rank, k := range protocol.Ascending(steps) {
		sweep, own := sweeps[k], stretches[k]
		times := spike.Times(sweep, threshold)
		from, to := min(own[0].To, steps[k].From), max(own[len(own)-1].From, steps[k].To)
		if len(times) > 0 {
			from, to = min(from, times[0]), max(to, times[len(times)-1])
		}
		if rank > 0 {
			sweep = sweep.Slice(max(sweep.Samples(from-lead), 0), min(sweep.Samples(to+tail), sweep.Len()))
		}
		if len(times) > 0 {
			firing = append(firing, sweep)
		} else {
			silent = append(silent, sweep)
		}
	}
	const mostSilent = 4
	silent = training.SpreadOut(silent, mostSilent)
	total := 0.0
	for _, sweep := range firing {
		total += sweep.Duration()
	}
	return append(silent, training.SpreadOut(firing, max(int(float64(len(firing))*budget/max(total, budget)), 2))...)
}

// nearRheobase returns the step halfway between the weakest that fires and the one below it, and likewise above it.
// There the f–I curve is steepest, and the data leave it free to jump anywhere between two steps.
func nearRheobase(sweeps []recording.Recording, threshold float64) (between []episode) {
	steps := protocol.MainSteps(sweeps)
	isUnlike := func(k int) bool { return sweeps[k].Len() != sweeps[0].Len() || !steps[k].Steady }
	order := slices.DeleteFunc(protocol.Ascending(steps), isUnlike)
	count := func(k int) float64 {
		return float64(len(within(newEpisode(sweeps[k], nil, threshold).spikes, steps[k])))
	}
	first := slices.IndexFunc(order, func(k int) bool { return count(k) > 0 })
	for i := max(first, 1); first >= 0 && i < min(first+2, len(order)); i++ {
		const lead = 200 // ms.
		low, high := order[i-1], order[i]
		sweep, step := sweeps[high], steps[high]
		sweep.Current = floats.AddTo(make([]float64, sweep.Len()), sweeps[low].Current, sweep.Current)
		floats.Scale(0.5, sweep.Current)
		start := max(step.From-lead, 0)
		step.From, step.To = step.From-start, step.To-start
		end := min(sweep.Samples(start+step.To), sweep.Len())
		e := newEpisode(sweep.Slice(sweep.Samples(start), end), []protocol.Stretch{step}, threshold)
		e.guess = (count(low) + count(high)) / 2
		between = append(between, e)
	}
	return between
}

func newEpisode(sweep recording.Recording, stretches []protocol.Stretch, threshold float64) episode {
	cells := int(sweep.Duration() / grid)
	e := episode{
		sweep:     sweep,
		stretches: stretches,
		voltage:   make([]float64, cells),
		quiet:     slices.Repeat([]bool{true}, cells),
		firing:    make([]bool, cells),
	}
	e.spikes = recordedSpikes(sweep, threshold)
	for cell := range cells {
		e.voltage[cell] = sweep.Voltage[sweep.Samples(float64(cell+1)*grid)]
	}
	for _, s := range e.spikes {
		from, to := cellsAround(s.time, cells)
		clear(e.quiet[from:to])
	}
	for _, s := range stretches {
		if len(within(e.spikes, s)) > 0 {
			for cell := int(s.From / grid); cell < min(int((s.To+afterSpike)/grid), cells); cell++ {
				e.firing[cell] = true
			}
		}
	}
	e.dips = e.findDips()
	return e
}

// recordedSpikes measures those that package spike finds, as a candidate's are measured.
func recordedSpikes(sweep recording.Recording, threshold float64) (spikes []event) {
	const reach = 1.5 // ms.
	w := watcher{threshold: threshold, voltage: sweep.Voltage[0]}
	for i, v := range sweep.Voltage {
		w.see(v, float64(i)*sweep.Step, sweep.Step)
	}
	for _, time := range spike.Times(sweep, threshold) {
		i := firstFrom(w.spikes, time-reach)
		if i < len(w.spikes) && w.spikes[i].time < time+reach {
			spikes = append(spikes, w.spikes[i])
			continue
		}
		around := sweep.Voltage[max(sweep.Samples(time-reach), 0):min(sweep.Samples(time+reach)+1, sweep.Len())]
		spikes = append(spikes, event{time: time, onset: around[0], peak: slices.Max(around)}) // It does not cross.
	}
	return spikes
}

func cellsAround(time float64, cells int) (from, to int) {
	return min(max(int((time-beforeSpike)/grid), 0), cells), min(int((time+afterSpike)/grid), cells)
}

// within returns the spikes of a stretch. One just after its end is still its own.
func within(spikes []event, s protocol.Stretch) []event {
	const delay = 2 // ms.
	first := func(time float64) int { return firstFrom(spikes, time+delay) }
	if s.From == 0 {
		return spikes[:first(s.To)]
	}
	return spikes[first(s.From):first(s.To)]
}

// measureCapacitance regresses the slope from 2 to 6 ms after a change of level on that change.
func (d Data) measureCapacitance(sweeps []recording.Recording) float64 {
	const from, to = 2, 6
	var squares, products float64
	for _, e := range d.episodes {
		for i, s := range e.stretches[1:] {
			before, spikes := e.stretches[i], within(e.spikes, s)
			firesBefore := len(within(e.spikes, before)) > 0
			firesEarly := len(spikes) > 0 && spikes[0].time < s.From+2*to
			if !s.Steady || !before.Steady || firesBefore || firesEarly {
				continue
			}
			change, v := s.Current-before.Current, e.sweep.Voltage
			slope := (v[e.sweep.Samples(s.From+to)] - v[e.sweep.Samples(s.From+from)]) / (to - from)
			squares, products = squares+change*change, products+change*slope
		}
	}
	if products > 0 && protocol.AreSteps(sweeps) {
		return squares / products
	}
	regression := training.Regression{
		Threshold: d.Threshold,
		Before:    2,
		After:     8,
		Span:      sweeps[0].Samples(1),
		Electrode: true,
	}
	return 1 / training.FitMembrane(sweeps, regression).Elastance
}

// watcher finds the spikes in a run of samples.
type watcher struct {
	threshold, voltage float64
	onset              float64 // The last voltage that rose slowly.
	spikes             []event
	disarmed           bool // The voltage has not fallen far enough since the last spike.
}

// see takes the sample at a time, which comes a step after the last.
func (w *watcher) see(v, time, step float64) {
	const rearm, onsetSlope = 10, 10 // mV, as in spike.Crossings; mV/ms.
	before, last := w.voltage, len(w.spikes)-1
	crossing := func() float64 { return time - step*(v-w.threshold)/(v-before) }
	if v-before < onsetSlope*step && v < w.threshold {
		w.onset = v
	}
	switch w.voltage = v; {
	case v >= w.threshold && !w.disarmed && before < w.threshold:
		w.spikes, w.disarmed = append(w.spikes, event{crossing(), w.onset, v, step}), true
	case !w.disarmed:
	case v >= w.threshold:
		w.spikes[last].peak, w.spikes[last].width = max(w.spikes[last].peak, v), time-w.spikes[last].time
	case before >= w.threshold:
		w.spikes[last].width = crossing() - w.spikes[last].time
	}
	if v < w.threshold-rearm {
		w.disarmed = false
	}
}
