package recfile

import (
	"math"

	"neurofit/internal/num"
	"neurofit/lib/recording"
)

// recorded returns how many of a track's samples come before the padding of a sweep that was stopped early.
func (src *source) recorded(t *track, isVoltage bool) (n int, padding string) {
	n = len(t.Values)
	for n > 0 && math.IsNaN(t.Values[n-1]) {
		n--
	}
	// A lone sweep of text is never padded: it was cut off or mistyped, and the error names the line.
	mistyped := t.Flaw != nil && (len(src.sweeps) == 1 || !isPadding(t.Flaw.Text))
	if n < len(t.Values) && !mistyped {
		return n, "NaN or empty cells"
	}
	// A membrane does not jump to exactly 0 and stay there.
	const fewest, leastJump = 3, 5 // Samples; mV.
	n = len(t.Values)
	for n > 0 && t.Values[n-1] == t.Zero {
		n--
	}
	jumps := len(src.sweeps) > 1 // A sweep of nothing but zeros is padding only among others.
	if n > 0 {
		last := t.Values[n-1]
		jumps = num.Finite(last) && math.Abs(last-t.Zero)*t.unit.Scale > leastJump
	}
	if isVoltage && !t.Command && !src.AnyClamp && len(t.Values)-n >= fewest && jumps {
		return n, "zeros"
	}
	return len(t.Values), ""
}

func isPadding(cell string) bool {
	return cell == "" || cell == "NaN" || cell == "nan" || cell == "NA" || cell == "#N/A"
}

// withoutPadding returns where a sweep ends, of those up to a sample. After a history the voltage has no say.
func (src *source) withoutPadding(name string, voltage, current *track, to int) (int, error) {
	end, padding, lead := to, "", voltage
	for _, t := range []*track{voltage, current} {
		if t == nil || t == voltage && src.History > 0 {
			continue
		}
		if n, kind := src.recorded(t, t == voltage); n < end {
			end, padding, lead = n, kind, t
		}
	}
	switch {
	case end == to:
	case end < 2 && lead == voltage && len(src.sweeps) > 1:
		return 0, src.errorf("%w in %s, which holds nothing but %s", ErrNoVoltage, name, padding)
	case end < 2:
		return to, nil
	default:
		const cut = "it was stopped early and padded with %s, so it was cut after %.8g ms"
		src.warnAbout(name, cut, padding, lead.time(end-1))
	}
	return end, nil
}

// shortest cuts the cells of a circuit to one length.
func shortest(circuit recording.Circuit) recording.Circuit {
	n := math.MaxInt
	for _, cell := range circuit {
		n = min(n, cell.Len())
	}
	for i, cell := range circuit {
		circuit[i] = cell.Slice(0, n)
	}
	return circuit
}
