// Package recording holds current-clamp recordings, stimuli and spike trains.
//
// Times are in ms and voltages in mV throughout neurofit. A current carries
// its unit, and a positive current depolarises the cell. Methods that return
// part of a recording share its samples rather than copying them.
package recording

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
)

// CurrentUnit is the unit of a current after reading. Whole-cell currents are
// converted to nA, and current densities to µA/cm².
type CurrentUnit string

// The units that a current can have.
const (
	Nanoampere        CurrentUnit = "nA"
	MicroamperePerCm2 CurrentUnit = "uA_per_cm2"
)

// Symbol returns the unit as it is printed for a reader.
func (u CurrentUnit) Symbol() string {
	if u == MicroamperePerCm2 {
		return "µA/cm²"
	}
	return string(u)
}

// Capacitance returns the unit of capacitance that goes with a current in u, in ms and mV.
func (u CurrentUnit) Capacitance() string {
	if u == MicroamperePerCm2 {
		return "µF/cm²"
	}
	return "nF"
}

// Stimulus is an evenly sampled injected current.
type Stimulus struct {
	Step    float64 // Time between samples, ms.
	Current []float64
	Unit    CurrentUnit
}

// Recording is one unbroken, evenly sampled sweep of one cell.
type Recording struct {
	Name    string    // The file and sweep it came from, for messages.
	Start   float64   // Time of the first sample, ms.
	Step    float64   // Time between samples, ms.
	Voltage []float64 // Membrane potential, mV.
	Current []float64 // Injected current; nil when the source has none.
	Unit    CurrentUnit
}

// Circuit is one sweep of several cells, recorded together on one time grid.
type Circuit []Recording

// Series is a named quantity on a recording's time grid, such as one ionic
// current.
type Series struct {
	Name   string
	Unit   string
	Values []float64
}

// SpikeTrain holds the spike times of one cell.
type SpikeTrain struct {
	Name  string
	Times []float64 // Strictly increasing, ms.
}

// Len returns the number of samples.
func (r Recording) Len() int { return max(len(r.Voltage), len(r.Current)) }

// Duration returns the time from the first sample to the last, in ms.
func (r Recording) Duration() float64 { return float64(max(r.Len()-1, 0)) * r.Step }

// Time returns the time of sample i, in ms.
func (r Recording) Time(i int) float64 { return r.Start + float64(i)*r.Step }

// Samples returns the number of steps nearest to a duration in ms.
func (r Recording) Samples(duration float64) int { return int(math.Round(duration / r.Step)) }

// Stimulus returns the injected current without the response.
func (r Recording) Stimulus() Stimulus {
	return Stimulus{Step: r.Step, Current: r.Current, Unit: r.Unit}
}

// Slice returns samples from up to, but not including, to.
func (r Recording) Slice(from, to int) Recording {
	r.Start = r.Time(from)
	if r.Voltage != nil {
		r.Voltage = r.Voltage[from:to:to]
	}
	if r.Current != nil {
		r.Current = r.Current[from:to:to]
	}
	return r
}

// Window returns the samples whose times lie between from and to, in ms, both
// ends included. Ends outside the recording are moved to its edges.
func (r Recording) Window(from, to float64) Recording {
	const slack = 1e-6 // Steps; keeps a sample that rounding put just outside.
	n := float64(r.Len())
	first := min(max(math.Ceil((from-r.Start)/r.Step-slack), 0), n)
	end := min(max(math.Floor((to-r.Start)/r.Step+slack)+1, first), n)
	return r.Slice(int(first), int(end))
}

// Hash returns the SHA-256 of the step, unit and samples, in hexadecimal. It
// identifies the data whichever file format they came from.
func (r Recording) Hash() string {
	h := sha256.New()
	buf := append(make([]byte, 0, 4096), r.Unit...)
	for _, values := range [][]float64{{r.Step, float64(len(r.Voltage))}, r.Voltage, r.Current} {
		for _, v := range values {
			if len(buf)+8 > cap(buf) {
				h.Write(buf)
				buf = buf[:0]
			}
			buf = binary.LittleEndian.AppendUint64(buf, math.Float64bits(v))
		}
	}
	h.Write(buf)
	return hex.EncodeToString(h.Sum(nil))
}
