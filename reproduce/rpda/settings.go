package rpda

import (
	"cmp"
	"fmt"

	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
)

// The settings that the notebook's cells spell out, as the protocol has them at the standard scale.
var (
	Fig1Settings   = Reinjection{Block: 20, SodiumShare: 0.5}
	Fig2Settings   = Stimulation{Stimulus: 1, Phi: true, Length: WindowLength}
	Table1Settings = Searches{
		RandomStarts: randomStartCount.standard,
		EvenStarts:   evenStartCount.standard,
		Windows:      wideCount.standard,
		Length:       WindowLength,
	}
	Table2Settings = Sliding{Stimulus: 1, Windows: narrowCount.standard, Length: WindowLength}
	Fig4Settings   = Variations{
		Stimulus:     1,
		Windows:      narrowCount.standard,
		OtherWindows: otherNarrowCount.standard,
		Noise:        noiseLevel,
	}
	Fig5Settings = RealWindows{Windows: realCount.standard, Length: WindowLength}
)

// fitCount is how many fits a figure or table shows at each scale.
type fitCount struct{ quick, standard, paper int }

var (
	randomStartCount = fitCount{1, 18, 18}
	evenStartCount   = fitCount{1, 10, 10}
	wideCount        = fitCount{2, WideWindowCount, WideWindowCount}
	narrowCount      = fitCount{3, 21, NarrowWindowCount} // For RVLM, ErrM1 and ErrM2.
	otherNarrowCount = fitCount{2, 5, NarrowWindowCount}  // For ErrM3, ErrM4 and the noisy data.
	printedCount     = fitCount{2, 3, NarrowWindowCount}  // Without φ.
	realCount        = fitCount{3, 15, RealWindowCount}
)

func (n fitCount) at(s scale.Scale) int { return scale.Pick(s, n.quick, n.standard, n.paper) }

// unless returns the count at a scale, unless a setting departs from the standard one.
func (n fitCount) unless(setting int, s scale.Scale) int {
	if setting != n.standard {
		return setting
	}
	return n.at(s)
}

// inRange refuses a setting that lies outside its limits, or is NaN.
func inRange[T int | float64](name string, value, low, high T) error {
	if low <= value && value <= high {
		return nil
	}
	return fmt.Errorf("%s is %v, but must be from %v to %v", name, value, low, high)
}

const (
	mostStimuli = 1000
	mostNoise   = 2   // mV RMS.
	longestWide = 600 // ms; then w11 ends with the recording.
)

// Reinjection is the run of Fig. 1b.
type Reinjection struct {
	Block       int     // M, in samples.
	SodiumShare float64 // The model's gNa over the cell's.
}

// Check implements catalog.Settings.
func (c Reinjection) Check() error {
	if c.Block%2 != 0 {
		return fmt.Errorf("the Block is %d, but must be even, since Eq. 6 steps by two samples", c.Block)
	}
	return cmp.Or(inRange("Block", c.Block, 2, 200), inRange("SodiumShare", c.SodiumShare, 0, 2))
}

// Stimulation is the recording of Fig. 2, and its windows.
type Stimulation struct {
	Stimulus int     // Which draw of the steps, from 1.
	Phi      bool    // Whether the gates have the temperature factors.
	Length   float64 // Of a window, ms.
}

// Check implements catalog.Settings.
func (c Stimulation) Check() error {
	return cmp.Or(
		inRange("Stimulus", c.Stimulus, 1, mostStimuli),
		inRange("Length", c.Length, WindowLength, longestWide),
	)
}

// Cell names the recording.
func (c Stimulation) Cell() Cell {
	cell := Drawn(c.Stimulus - 1)
	if !c.Phi {
		cell.Form = AsPrinted
	}
	return cell
}

// Searches are the fits of Table I, under the first stimulus.
type Searches struct {
	RandomStarts int     // In window w1.
	EvenStarts   int     // In w1 too, a tenth of every range apart.
	Windows      int     // Each from the middle of every range.
	Length       float64 // Of a window, ms.
	Noise        float64 // On the voltage, mV RMS.
}

// Check implements catalog.Settings.
func (c Searches) Check() error {
	return cmp.Or(
		inRange("RandomStarts", c.RandomStarts, 1, 40),
		inRange("EvenStarts", c.EvenStarts, 1, evenStartCount.paper),
		inRange("Windows", c.Windows, 2, WideWindowCount),
		inRange("Length", c.Length, 50, longestWide),
		inRange("Noise", c.Noise, 0, mostNoise),
	)
}

func (c Searches) firstWindow() Job {
	job := PaperSchedule.firstWindow(0)
	job.Length = c.Length
	job.Noise = c.Noise
	return job
}

// FromStarts lists the left half of the table.
func (c Searches) FromStarts(s scale.Scale) []Job {
	random := randomStarts(c.firstWindow(), randomStartCount.unless(c.RandomStarts, s))
	even := vary(c.firstWindow(), evenStartCount.unless(c.EvenStarts, s), func(job *Job, i int) {
		job.StartShare = (float64(i) + 0.5) / 10
	})
	return append(random, even...)
}

// InWindows lists the right half.
func (c Searches) InWindows(s scale.Scale) []Job {
	return sliding(c.firstWindow(), wideCount.unless(c.Windows, s), WideShift)
}

// Sliding is the fits of Table II and Fig. 3: RVLM, ErrM1 and ErrM2 in the ω windows.
type Sliding struct {
	Stimulus int     // Which draw of the steps, from 1.
	Windows  int     // Evenly spaced from ω1 to ω41.
	Length   float64 // Of a window, ms. A shorter one than the paper's would miss the stretch that all must share.
}

// Check implements catalog.Settings.
func (c Sliding) Check() error {
	return cmp.Or(
		inRange("Stimulus", c.Stimulus, 1, mostStimuli),
		inRange("Windows", c.Windows, 3, NarrowWindowCount),
		inRange("Length", c.Length, WindowLength, 2*WindowLength),
	)
}

// Sweeps lists one sweep for each of the three models.
func (c Sliding) Sweeps(s scale.Scale) []Sweep {
	return each.Of(each.Where(Variants, Variant.isInTable2), func(v Variant) Sweep {
		w := v.sweep(s, Warmed, c.Stimulus-1, narrowCount.unless(c.Windows, s))
		w.Length = c.Length
		return w
	})
}

// Variations is the fits of Fig. 4 and Table III: all Variants in the ω windows.
type Variations struct {
	Stimulus     int     // Which draw of the steps, from 1.
	Windows      int     // For RVLM, ErrM1 and ErrM2.
	OtherWindows int     // For ErrM3, ErrM4 and the noisy data.
	Noise        float64 // On those data, mV RMS.
}

// Check implements catalog.Settings.
func (c Variations) Check() error {
	return cmp.Or(
		inRange("Stimulus", c.Stimulus, 1, mostStimuli),
		inRange("Windows", c.Windows, 2, NarrowWindowCount),
		inRange("OtherWindows", c.OtherWindows, 2, NarrowWindowCount),
		inRange("Noise", c.Noise, 0.001, mostNoise),
	)
}

// Sweeps lists one sweep for each of the Variants.
func (c Variations) Sweeps(s scale.Scale) []Sweep {
	return each.Of(Variants, func(v Variant) Sweep {
		windows := otherNarrowCount.unless(c.OtherWindows, s)
		if v.isInTable2() {
			windows = narrowCount.unless(c.Windows, s)
		}
		w := v.sweep(s, Warmed, c.Stimulus-1, windows)
		if v.Source == Noisy {
			w.Noise = c.Noise
		}
		return w
	})
}

// RealWindows is the fits of Fig. 5 and Table IV.
type RealWindows struct {
	SpikesLater int     // By how many spikes to move the stretch from the one that was drawn; negative is earlier.
	Windows     int     // Evenly spaced over the span of the paper's 71.
	Length      float64 // Of a window, ms.
}

// Check implements catalog.Settings. Stretches checks SpikesLater, against the recording.
func (c RealWindows) Check() error {
	return cmp.Or(
		inRange("Windows", c.Windows, 3, RealWindowCount),
		inRange("Length", c.Length, WindowLength, 2*WindowLength),
	)
}
