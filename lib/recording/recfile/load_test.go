package recfile_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"neurofit/lib/recording"
	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/internal/readertest"
	"neurofit/lib/recording/recfile"
)

// file writes content, in which a bar stands for a line end.
func file(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data")
	if err := os.WriteFile(path, []byte(strings.ReplaceAll(content, "|", "\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func brief(sweeps []recording.Recording) string {
	var parts []string
	for _, r := range sweeps {
		parts = append(parts, fmt.Sprintf("%g+%.6g %.6g %.6g%s", r.Start, r.Step, r.Voltage, r.Current, r.Unit))
	}
	return strings.Join(parts, "; ")
}

type loadCase struct {
	name, content, current string
	opts                   recfile.Options
	want                   string // The sweeps in brief, or part of the error.
	warning                string // Part of the warnings; empty for none.
}

func (c loadCase) load(t *testing.T) (sweeps []recording.Recording, warnings string, err error) {
	if c.current != "" {
		c.opts.CurrentFile = file(t, c.current)
	}
	c.opts.Warn = func(message string) { warnings += message + "\n" }
	sweeps, err = recfile.Load(file(t, c.content), c.opts)
	return sweeps, warnings, err
}

func checkWarning(t *testing.T, warnings, want string) {
	t.Helper()
	if !strings.Contains(warnings, want) || want == "" && warnings != "" {
		t.Errorf("warnings = %q, want %q", warnings, want)
	}
}

const (
	header = "time_ms,current_nA,voltage_mV|"
	plain  = "0+0.5 [-70 -69 -68] [0.1 0.2 0.4]nA"
)

type options = recfile.Options

func TestLoad(t *testing.T) {
	for _, c := range []loadCase{
		{name: "plain", content: header + "0,.1,-70|.5,.2,-69|1,.4,-68", want: plain},
		{
			name:    "SI units in any order",
			content: "Vm (V);I [pA];time_s|-.07;100;0|-.069;200;.0005|-.068;400;.001",
			want:    plain,
		},
		{name: "density", content: "t_ms,I (mA/cm2),V_mV|5,.001,-70|6,.002,-69", want: "5+1 [-70 -69] [1 2]uA_per_cm2"},
		{name: "index from pandas", content: "," + header + "0,0,.1,-70|1,.5,.2,-69|2,1,.4,-68", want: plain},
		{
			name:    "other currents",
			content: "time_ms,I_K_nA,current_nA,voltage_mV|0,3,.1,-70|.5,3,.2,-69|1,3,.4,-68",
			want:    plain,
			warning: `"I_K_nA") was not used`,
		},
		{
			name:    "unused input",
			content: "time_ms,aux_mV,I_nA,x_mV|0,.1,.1,-70|.5,0,.2,-69|1,.1,.4,-68",
			want:    plain,
			warning: `"aux_mV") was not used`,
		},
		{
			name:    "two files",
			content: "-70|-69|-68",
			current: "100|200|400",
			opts:    options{Step: 0.5, CurrentUnit: "pA"},
			want:    plain,
			warning: "read as mV",
		},
		{
			name:    "no header",
			content: "0 100 -.07|.0005 200 -.069|.001 400 -.068",
			opts:    options{CurrentUnit: "pA"},
			want:    plain,
			warning: "time in s",
		},
		{
			name:    "sample numbers",
			content: "1 -70 .1|2 -69 .2|3 -68 .4",
			opts:    options{Step: 0.5, CurrentUnit: "nA", VoltageUnit: "mV"},
			want:    plain,
		},
		{
			name:    "ramp is no time",
			content: ".1 -70|.2 -69|.3 -68",
			opts:    options{Step: 0.5, CurrentUnit: "nA", VoltageUnit: "mV"},
			want:    "0+0.5 [-70 -69 -68] [0.1 0.2 0.3]nA",
		},
		{
			name:    "named channels",
			content: "t_ms,a,b,c|0,-50,.1,-70|.5,-50,.2,-69|1,-51,.4,-68",
			opts:    options{VoltageChannel: "C", CurrentChannel: "2", CurrentUnit: "nA", VoltageUnit: "mV"},
			want:    plain,
			warning: `"a") was not used`,
		},
		{
			name: "two cells",
			content: "t_ms,current_2_nA,voltage_1_mV,current_1_nA,voltage_2_mV|" +
				"0,1,-70,.1,-50|.5,1,-69,.2,-50|1,1,-68,.4,-50",
			want:    plain,
			warning: "VoltageChannel",
		},
		{
			name:    "rounded times",
			content: "t_ms,V_mV|0,-70|.03,-70|.07,-70|.1,-70",
			want:    "0+0.0333333 [-70 -70 -70 -70] []",
		},
		{
			name:    "step replaced",
			content: header + "0,.1,-70|2,.2,-69|4,.4,-68",
			opts:    options{Step: 0.5},
			want:    plain,
			warning: "replaced",
		},

		{
			name:    "sweep column",
			content: "t_ms,V_mV,sweep|0,-70,0|1,-69,0|0,-60,1|1,-59,1",
			want:    "0+1 [-70 -69] []; 0+1 [-60 -59] []",
		},
		{
			name:    "time starts again",
			content: "t_ms,V_mV|0,-70|1,-69|0,-60|1,-59",
			opts:    options{Sweeps: []int{1}},
			want:    "0+1 [-60 -59] []",
			warning: "sweeps",
		},
		{
			name:    "sweeps side by side",
			content: "t_ms,I_pA,sweep 1 (mV),sweep 2 (mV)|0,10,-70,-60|1,20,-69,-59",
			want:    "0+1 [-70 -69] [0.01 0.02]nA; 0+1 [-60 -59] [0.01 0.02]nA",
			warning: "read as sweeps",
		},

		{
			name:    "window around NaN",
			content: header + "-.5,0,NaN|0,.1,-70|.5,.2,-69|1,.4,-68|1.5,,",
			opts:    options{Window: &recfile.Window{To: 1}},
			want:    plain,
		},
		{
			name:    "history",
			content: header + "0,.1,-70|.5,.2,-69|1,.4,|1.5,.4,NaN|2,.4,0",
			opts:    options{History: 0.5},
			want:    "0+0.5 [-70 -69 -69 -69 -69] [0.1 0.2 0.4 0.4 0.4]nA",
		},
		{
			name:    "history from a short file",
			content: "V_mV|-70|-69",
			current: "I_nA|.1|.2|.4",
			opts:    options{History: 1, Step: 0.5},
			want:    "0+0.5 [-70 -69 -69] [0.1 0.2 0.4]nA",
		},
		{
			name:    "uneven",
			content: "t_ms,V_mV|0,-70|1,-69|2,-68|5,-62",
			opts:    options{ResampleUneven: true},
			want:    "0+1 [-70 -69 -68 -66 -64 -62] []",
			warning: "uneven",
		},
		{
			name:    "current at another rate",
			content: "t_ms,V_mV|0,-70|.5,-69|1,-68",
			current: "t_ms,I_nA|0,1|1,2",
			want:    "0+0.5 [-70 -69 -68] [1 1.5 2]nA",
			warning: "resampled",
		},

		{
			name:    "volts as millivolts",
			content: header + "0,.1,-.07|1,.2,-.06",
			want:    "0+1 [-0.07 -0.06] [0.1 0.2]nA",
			warning: "VoltageUnit V",
		},
		{
			name:    "nA as pA",
			content: "t_ms,I_pA,V_mV|0,.1,-70|1,.2,-60",
			want:    "0+1 [-70 -60] [0.0001 0.0002]nA",
			warning: "CurrentUnit nA",
		},
		{
			name:    "pA as nA",
			content: header + "0,100,-70|1,200,-60",
			want:    "0+1 [-70 -60] [100 200]nA",
			warning: "CurrentUnit pA",
		},
		{
			name:    "seconds as ms",
			content: header + "0,.1,-70|.0001,.2,-60",
			want:    "0+0.0001 [-70 -60] [0.1 0.2]nA",
			warning: "TimeUnit",
		},
		{
			name:    "zero current",
			content: header + "0,0,-70|1,0,-60",
			want:    "0+1 [-70 -60] [0 0]nA",
			warning: "zero throughout",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			sweeps, warnings, err := c.load(t)
			if got := brief(sweeps); err != nil || got != c.want {
				t.Errorf("got %s, %v; want %s", got, err, c.want)
			}
			checkWarning(t, warnings, c.warning)
		})
	}
}

func TestLoadErrors(t *testing.T) {
	for _, c := range []loadCase{
		{name: "NaN", content: header + "0,.1,-70|1,NaN,-69|2,.1,-68", want: `the current is "NaN" on line 3 (1 ms)`},
		{
			name:    "uneven",
			content: header + "0,.1,-70|1,.1,-69|2,.1,-68|4,.1,-68",
			want:    "uneven, with steps from 1 to 2 ms (the first change is at 2 ms)",
		},
		{name: "backwards", content: header + "0,.1,-70|2,.1,-69|1,.1,-68|3,.1,-68", want: "from 2 to 1 at data row 3"},
		{
			name:    "short column",
			content: header + "0,.1,-70|1,.1,-69|2,,-68|3,,-68",
			want:    "unequal lengths: the current is missing from line 4",
		},
		{
			name:    "short file",
			content: "-70|-69|-68",
			current: "1|2",
			opts:    options{Step: 1, CurrentUnit: "nA"},
			want:    "has 3 samples but the current",
		},
		{
			name:    "no unit of current",
			content: "time_ms,current,voltage_mV|0,1,-70|1,1,-69",
			want:    "no known unit; set the option CurrentUnit",
		},
		{name: "no unit of voltage", content: "time_ms,voltage|0,3|1,4", want: "VoltageUnit"},
		{name: "no unit of time", content: "time,voltage_mV|0,-70|1,-69", want: "TimeUnit"},
		{name: "no step", content: "-70|-69", want: "set the option Step"},
		{name: "no voltage", content: "time_ms,current_nA|0,1|1,1", want: "no membrane potential"},
		{
			name:    "two unnamed currents",
			content: "-70 1.5 3|-69 1.5 2|-68 1 2",
			opts:    options{Step: 1, CurrentUnit: "nA"},
			want:    "CurrentChannel",
		},
		{
			name:    "no such channel",
			content: header + "0,.1,-70|1,.1,-69",
			opts:    options{VoltageChannel: "7"},
			want:    `it has channel 1 ("current_nA") in nA`,
		},
		{
			name:    "no such sweep",
			content: header + "0,.1,-70|1,.1,-69",
			opts:    options{Sweeps: []int{1}},
			want:    "no sweep 1",
		},
		{
			name:    "empty window",
			content: header + "0,.1,-70|1,.1,-69",
			opts:    options{Window: &recfile.Window{From: 5, To: 9}},
			want:    "runs from 0 to 1 ms",
		},
		{
			name:    "gap within the history",
			content: header + "0,.1,-70|1,.1,|2,.1,-68|3,.1,",
			opts:    options{History: 2},
			want:    "line 3",
		},
		{
			name:    "wrong kind of unit",
			content: header + "0,.1,-70",
			opts:    options{CurrentUnit: "mV"},
			want:    "not a unit of current",
		},
		{
			name:    "endless resampling",
			content: header + "0,.1,-70|1,.1,-69",
			opts:    options{Resample: 1e-12},
			want:    "limit",
		},
		{name: "unknown format", content: "\x7fELF\x00\x01\x02", want: "format is unknown"},
		{name: "compressed", content: "\x1f\x8b\x08", want: "unpack"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, _, err := c.load(t)
			if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "data") {
				t.Errorf("error = %v, want the file's name and %q", err, c.want)
			}
		})
	}
}

func TestFormatsAreToldByContent(t *testing.T) {
	for name, count := range map[string]int{
		"plain.mat":      3,
		"version73.mat":  3,
		"numbered.nwb":   2,
		"named.npz":      1,
		"pandas.parquet": 1,
	} {
		t.Run(name, func(t *testing.T) {
			if name == "version73.mat" || name == "numbered.nwb" {
				readertest.NeedHDF5(t)
			}
			path := filepath.Join(t.TempDir(), "misnamed.csv")
			if err := os.WriteFile(path, readertest.Fixture(t, name), 0o600); err != nil {
				t.Fatal(err)
			}
			sweeps, err := recfile.Load(path, options{})
			if err != nil || len(sweeps) != count {
				t.Fatalf("got %d sweeps, %v", len(sweeps), err)
			}
			for i, rec := range sweeps {
				readertest.Near(t, "step", []float64{rec.Step}, 1, []float64{0.1})
				readertest.Near(t, "voltage", rec.Voltage, 1, readertest.Voltage(i))
				readertest.Near(t, "current", rec.Current, 1000, readertest.Current(i))
			}
		})
	}
}

func TestRoundedTimesAreEvenButAMissingSampleIsNot(t *testing.T) {
	for _, format := range []string{"%.6g,-70|", "%.3f,-70|"} {
		rows := []string{"time_ms,voltage_mV|"}
		for i := range 6000 {
			rows = append(rows, fmt.Sprintf(format, 900+float64(i)/30))
		}
		sweeps, err := recfile.Load(file(t, strings.Join(rows, "")), options{})
		if err != nil || !recording.SameStep(sweeps[0].Step, 1.0/30) {
			t.Errorf("%s: error = %v, want a rate of 30 kHz", format, err)
		}
		if _, err := recfile.Load(file(t, strings.Join(slices.Delete(rows, 3000, 3001), "")), options{}); err == nil {
			t.Errorf("%s: a missing sample went unnoticed", format)
		}
	}
}

func TestOversizeFileIsRefusedUnread(t *testing.T) {
	path := file(t, header)
	if err := os.Truncate(path, limit.FileSize+1); err != nil {
		t.Skip(err)
	}
	if _, err := recfile.Open(path); err == nil || !strings.Contains(err.Error(), "limit of 4 GiB") {
		t.Errorf("error = %v", err)
	}
}

// One passive cell, 100 MΩ and 100 pF behind 10 MΩ, under each kind of clamp.
func TestVoltageClampIsToldFromTheTraces(t *testing.T) {
	for _, clamped := range []bool{true, false} {
		content := header
		for i := range 400 {
			since, current, voltage := 0.1*float64(i-200), 0.0, -70.0
			if since >= 0 && clamped {
				current, voltage = 10.0/110+(1-10.0/110)*math.Exp(-since/0.91), -60
			} else if since >= 0 {
				current, voltage = 0.5, -65+50*(1-math.Exp(-since/10))
			}
			current += 0.002 * math.Sin(float64(i*i)) // Noise.
			voltage += 0.1 * math.Cos(float64(i*i))
			content += fmt.Sprintf("%.1f,%g,%g|", since, current, voltage)
		}
		path := file(t, content)
		if _, err := recfile.Load(path, options{}); errors.Is(err, recfile.ErrVoltageClamp) != clamped {
			t.Errorf("clamped = %t: error = %v", clamped, err)
		}
		if _, err := recfile.Load(path, options{AnyClamp: true}); err != nil {
			t.Error(err)
		}
	}
}

func TestLoadCircuit(t *testing.T) {
	const both = "0+1 [-70 -69] [1 2]nA; 0+1 [-50 -49] [3 4]nA"
	for _, c := range []loadCase{
		{
			name:    "by number",
			content: "time_ms,current_2_nA,voltage_1_mV,current_1_nA,voltage_2_mV|0,3,-70,1,-50|1,4,-69,2,-49",
			want:    both,
		},
		{name: "by order", content: "t_ms,LP (mV),PD (mV),LP (nA),PD (nA)|0,-70,-50,1,3|1,-69,-49,2,4", want: both},
		{
			name:    "two files",
			content: "t_ms,LP (mV),PD (mV)|0,-70,-50|1,-69,-49",
			current: "a (nA),b (nA)|3,1|4,2",
			opts:    options{CurrentChannel: "b,a"},
			want:    both,
		},
		{
			name:    "one driven",
			content: "time_ms,voltage_1_mV,current_2_nA,voltage_2_mV|0,-70,3,-50|1,-69,4,-49",
			want:    "0+1 [-70 -69] []; 0+1 [-50 -49] [3 4]nA",
		},
		{
			name:    "unclear",
			content: "t_ms,LP (mV),PD (mV),I (nA)|0,-70,-50,1|1,-69,-49,2",
			want:    "2 voltages and 1 currents",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.current != "" {
				c.opts.CurrentFile = file(t, c.current)
			}
			circuits, err := recfile.LoadCircuit(file(t, c.content), c.opts)
			if got := fmt.Sprint(brief(slices.Concat(circuits...)), err); !strings.Contains(got, c.want) {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestLoadStimulus(t *testing.T) {
	for content, opts := range map[string]options{
		"100|300|200":                 {Step: 0.5, CurrentUnit: "pA"},
		header + "0,.1,|.5,.3,|1,.2,": {},
		"0 .1|.5 .3|1 .2":             {CurrentUnit: "nA"},
	} {
		got, err := recfile.LoadStimulus(file(t, content), opts)
		if err != nil || got.Step != 0.5 || !slices.Equal(got.Current, []float64{0.1, 0.3, 0.2}) {
			t.Errorf("%q: got %+v, %v", content, got, err)
		}
	}
}

// optionsFromBits sets one option for each bit.
func optionsFromBits(flags uint8, currentFile string) (options, recfile.SpikeOptions) {
	opts, spikeOpts := options{}, recfile.SpikeOptions{TimeUnit: "s"}
	for bit, set := range []func(){
		func() { opts.Step = 0.5 },
		func() { opts.History = 1 },
		func() { opts.ResampleUneven = true },
		func() { opts.AnyClamp = true },
		func() { opts.CurrentUnit = "pA" },
		func() { opts.Window = &recfile.Window{From: 0.5, To: 3} },
		func() { opts.CurrentFile = currentFile },
		func() { spikeOpts.Column = "1" },
	} {
		if flags>>bit&1 == 1 {
			set()
		}
	}
	return opts, spikeOpts
}

// FuzzLoad covers what follows parsing: sweeps, channels, the time axis and spikes.
func FuzzLoad(f *testing.F) {
	for _, seed := range []string{
		header + "0,.1,-70|.5,.2,-69|2,.4,",
		"t_ms,V_mV,sweep|0,-70,0|1,-69,0|0,-60,1|1,-59,1",
		"cell,t_s|a,1.5|b,2|a,1",
		"1 -70.5 .1|2 -69 .2|3 -68 .4",
		"t_ms,I_pA,V[0],V[1]|0,10,-70,-60|1,20,-69,-59",
		"ATF 1.0|0 2|t (s),V (mV)|0,-70|.001,-60",
	} {
		f.Add(strings.ReplaceAll(seed, "|", "\n"), uint8(0))
	}
	path := filepath.Join(f.TempDir(), "data")
	f.Fuzz(func(t *testing.T, content string, flags uint8) {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		opts, spikeOpts := optionsFromBits(flags, path)
		circuits, _ := recfile.LoadCircuit(path, opts)
		sweeps, _ := recfile.Load(path, opts)
		for _, rec := range append(slices.Concat(circuits...), sweeps...) {
			if err := rec.Check(); err != nil {
				t.Error(err)
			}
		}
		if d, err := recfile.Describe(path, opts, spikeOpts); err == nil && d.Kind == "" {
			t.Error("a file was described without a kind")
		}
	})
}
