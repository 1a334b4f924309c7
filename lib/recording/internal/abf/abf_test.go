package abf_test

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/recording/internal/abf"
	"neurofit/lib/recording/internal/readertest"
	"neurofit/lib/recording/raw"
)

var read = readerWith(func(name string) (*raw.File, error) {
	if name != "noise.atf" {
		return nil, errors.New("no such file")
	}
	sweep := func(values ...float64) raw.Sweep { return raw.Sweep{Signals: []raw.Signal{{Values: values}}} }
	return &raw.File{Sweeps: []raw.Sweep{sweep(1, 2), sweep(3, 4)}}, nil
})

func readerWith(open abf.StimulusOpener) readertest.Reader {
	return func(r io.ReaderAt, size int64) (*raw.File, error) { return abf.Read(r, size, open) }
}

func TestVersion1FollowsTheSamplingSequence(t *testing.T) {
	b := version1(1.83, 6144)
	put[int16](b, 4512+2, 1)
	put[float32](b, 4576+4, 4) // The telegraph divides input 1 by 4.
	sweep := read.Must(t, b).Sweeps[1]
	voltage, current := sweep.Signals[0], sweep.Signals[1]
	if voltage.Name != "Vm" || voltage.Unit != "mV" || current.Unit != "pA" || sweep.Step != 0.1 {
		t.Errorf("got %s in %s, a current in %s, step %g", voltage.Name, voltage.Unit, current.Unit, sweep.Step)
	}
	readertest.Near(t, "voltage", voltage.Values[:2], 1, []float64{-70 + 256.0/4, -70 + 258.0/4})
	readertest.Near(t, "current", current.Values[:2], 1, []float64{257.0 / 2, 259.0 / 2})
}

func TestOldVersion1HasNoTelegraphFields(t *testing.T) {
	b := withSamples(version1(1.3, 2048), slices.Repeat([]int16{1}, 2000)) // Ones where the later fields would be.
	put[int16](b, 1438, 1)
	put[int16](b, 1444, 1)
	put[float32](b, 1464, 20)
	put[float32](b, 1504, 15)
	put[int16](b, 1544, 2)
	sweep := read.Must(t, b).Sweeps[1]
	readertest.Near(t, "current", sweep.Signals[1].Values[:1], 1, []float64{2 * 257})
	readertest.Near(t, "command", sweep.Signals[2].Values[:5], 1, []float64{-5, -5, 35, 35, -5})
}

func TestVersion1UserListAndSplitClock(t *testing.T) {
	b := version1(1.83, 6144)
	put[int16](b, 2296, 1, 0, 1)
	put[int16](b, 2308, 1)
	put[int32](b, 2508, 1)
	put[int16](b, 3360, 1, 0, 0, 0, 21)
	copy(b[3376:], "30,45  ")
	put[float32](b, 126, 100)
	put[int32](b, 194, 4)
	sweep := read.Must(t, b).Sweeps[1]
	readertest.Near(t, "command", sweep.Signals[2].Values[:4], 1, []float64{-5, -5, 45, -5})
	readertest.Near(t, "time", sweep.Signals[3].Values[:5], 1, []float64{0, 0.1, 0.2, 0.4, 0.6})
}

func TestVersion2Modes(t *testing.T) {
	floats := version2()
	put[int16](floats, 30, 1)
	gapFree, events := version2().filled(), version2().filled()
	put[int16](gapFree, protocolAt, 3)
	put[int16](events, protocolAt, 1)
	events.section(316, synchAt, 8, 2)
	put[int32](events, synchAt, 0, 300, 900, 84)
	for name, c := range map[string]struct {
		content image
		lengths []int
		last    float64
	}{
		"episodic":        {version2().filled(), []int{128, 128, 128}, 383.0 / 2},
		"gap-free":        {gapFree, []int{384}, 383.0 / 2},
		"variable-length": {events, []int{300, 84}, 383.0 / 2},
		"float":           {withSamples(floats, slices.Repeat([]float32{-61.5}, 384)), []int{128, 128, 128}, -61.5},
	} {
		var lengths []int
		var last float64
		for _, sweep := range read.Must(t, c.content).Sweeps {
			values := sweep.Signals[0].Values
			lengths, last = append(lengths, len(values)), values[len(values)-1]
			if sweep.Step != 0.05 || sweep.Clamp != raw.CurrentClamp {
				t.Errorf("%s: step %g, clamp %v", name, sweep.Step, sweep.Clamp)
			}
		}
		if !slices.Equal(lengths, c.lengths) || last != c.last {
			t.Errorf("%s: lengths %v ending in %g, want %v and %g", name, lengths, last, c.lengths, c.last)
		}
	}
}

func withList(b image, parameter, repeat int16) image {
	b.section(172, listAt, 64, 1)
	put(b, listAt+4, parameter, repeat)
	put[int32](b, listAt+8, 6)
	return b
}

func fromFile(sweep int32) image {
	b := version2()
	put[int16](b, outputAt+42, 2)
	put[float32](b, outputAt+46, 100, 1)
	put(b, outputAt+54, sweep)
	put[int32](b, outputAt+118, 5)
	return b
}

// Each waveform is worked out from the definition of its epochs.
func TestCommand(t *testing.T) {
	step := epoch{shape: 1, level: 20, increment: 5, duration: 2}
	keeping := version2(step)
	put[int16](keeping, outputAt+44, 1)
	alternating := version2(epoch{shape: 1, level: 20, duration: 2})
	put[int16](alternating, protocolAt+182, 1)
	ramping := version2(step, epoch{}, epoch{shape: 2, level: 50, duration: 4})
	for name, c := range map[string]struct {
		content image
		sweep   int
		want    []float64
	}{
		"growing step":      {version2(step), 2, []float64{10, 10, 30, 30, 10}},
		"ramp after a step": {ramping, 0, []float64{10, 10, 20, 20, 20, 30, 40, 50, 10}},
		"last level kept":   {keeping, 1, []float64{20, 20, 25, 25, 25}},
		"whole pulses":      {version2(epoch{3, 0, 0, 7, 3, 2}), 0, []float64{10, 10, 0, 0, 10, 0, 0, 10, 10, 10}},
		"triangles":         {version2(epoch{4, 20, 0, 6, 6, 3}), 0, []float64{10, 10, 10, 15, 20, 20, 15, 10}},
		"cosine":            {version2(epoch{5, 20, 0, 4, 4, 0}), 0, []float64{10, 10, 10, 15, 20, 15, 10}},
		"biphasic":          {version2(epoch{7, 15, 0, 3, 3, 2}), 0, []float64{10, 10, 15, 5, 10}},
		"alternate sweep":   {alternating, 1, []float64{10, 10, 10, 10}},
		"list of 50 rows":   {withList(version2(step), 61, 0), 2, []float64{10, 10, 7, 7, 10}},
		"repeated list":     {withList(version2(step), 21, 1), 2, []float64{10, 10, -1, -1, 10}},
		"list of durations": {withList(version2(step), 31, 0), 1, []float64{10, 10, 25, 25, 25, 25, 25, 25, 25, 10}},
		"file in turn":      {fromFile(0), 1, []float64{301, 401, 10}},
		"one sweep of file": {fromFile(1), 1, []float64{101, 201, 10}},
		"file after a rest": {fromFile(-1), 1, []float64{101, 201, 10}},
	} {
		t.Run(name, func(t *testing.T) {
			command := read.Must(t, c.content.filled()).Sweeps[c.sweep].Signals[1]
			if !command.Command || command.Unit != "pA" || len(command.Values) != sweepLength {
				t.Fatalf("got %+v", command)
			}
			readertest.Near(t, "command", command.Values[:len(c.want)], 1, c.want)
		})
	}
}

func TestCommandThatCannotBeRebuiltIsNotZero(t *testing.T) {
	absent := readerWith(func(string) (*raw.File, error) { return nil, errors.New("no such file") })
	for want, content := range map[string]image{
		`"noise.atf"`:    fromFile(0),
		"unknown type 6": version2(epoch{shape: 6, duration: 5}),
	} {
		command := absent.Must(t, content.filled()).Sweeps[0].Signals[1]
		if command.Values != nil || command.Missing == nil || !strings.Contains(command.Missing.Error(), want) {
			t.Errorf("got %d values and %v, want an error with %s", len(command.Values), command.Missing, want)
		}
	}
}

func TestEveryTruncationIsAnError(t *testing.T) {
	for _, content := range []image{version1(1.83, 6144), version2().filled()} {
		for size := 0; size < len(content); size += 7 {
			if _, err := read.Bytes(content[:size]); err == nil {
				t.Fatalf("the first %d of %d bytes were accepted", size, len(content))
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	train := epoch{3, 20, 5, 70, 10, 2}
	listed := withList(version2(train), 61, 1)
	read.Fuzz(f, 4000, version1(1.3, 2048), version1(1.83, 6144), listed.filled(), fromFile(0).filled())
}
