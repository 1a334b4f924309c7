package recfile_test

import (
	"fmt"
	"strings"
	"testing"

	"neurofit/lib/recording/internal/readertest"
	"neurofit/lib/recording/recfile"
)

func TestLoadSpikes(t *testing.T) {
	type options = recfile.SpikeOptions
	const one, two = "[{0 [100 250 400]}]", "[{1 [100 400]} {2 [250]}]"
	seconds, keeping := options{TimeUnit: "s"}, options{TimeUnit: "s", KeepStatedUnit: true}
	for _, c := range []struct {
		name, content string
		opts          options
		want, warning string
	}{
		{"list", ".1|.25|.4", seconds, one, ""},
		{"row", ".1, .25, .4", seconds, one, ""},
		{"unit in the header", "Spike time (s)|0,1|0,25|0,4", options{}, one, ""},
		{"index from pandas", ",t_ms|0,100|1,250|2,400", options{}, one, ""},
		{
			name:    "amplitudes",
			content: "amplitude_uV,time_ms|-31.5,100|-40,250|-35,400",
			want:    one,
			warning: `"amplitude_uV") was not used`,
		},
		{"samples and a count", "200 3|500 3|800 2", options{Step: 0.5}, one, "left out"},
		{"out of order", ".4|.1|.25", seconds, one, "sorted"},
		{"repeat", ".1|.25|.25|.4", seconds, one, "1 repeated"},
		{"cell first", "1 .1|2 .25|1 .4", seconds, two, ""},
		{"cell last", ".1 1|.4 1|.25 2", seconds, two, ""},
		{"cell titled", "t_s,neuron|.1,1|.25,2|.4,1", options{}, two, ""},
		{"cell names", "cell,t_ms|PD,100|LP,250|PD,400", options{}, "[{LP [250]} {PD [100 400]}]", ""},
		{"one of the cells", "1 .1|2 .25|1 .4", options{TimeUnit: "s", Cells: []string{"2"}}, "[{2 [250]}]", ""},
		{"a column per cell", "LP,PD|.1,.25|.4,", seconds, "[{LP [100 400]} {PD [250]}]", ""},
		{"a wrong unit", "t (ms)|.1|.25|.4", seconds, one, "in ms, but they were read as the option TimeUnit says"},
		{"a unit that is kept", "t (ms)|100|250|400", keeping, one, "in ms, so the option TimeUnit was not used"},
		{"no unit to keep", ".1|.25|.4", keeping, one, ""},
		{"lists with a unit to keep", "spiking_times (ms)|[100 250 400]", keeping, one, "was not used"},
		{"lists with no unit to keep", "spiking_times|[.1 .25 .4]", keeping, one, ""},
		{"seconds as ms", ".1|.25|.4", options{TimeUnit: "ms"}, "[{0 [0.1 0.25 0.4]}]", "implausible"},

		{"no unit", ".1|.25|.4", options{}, "no known unit; set the option TimeUnit", ""},
		{"gap", ".1|n/a|.4", seconds, `"n/a" on line 2`, ""},
		{"no such cell", "1 .1|2 .25|1 .4", options{TimeUnit: "s", Cells: []string{"9"}}, `no cell "9"`, ""},
		{"unclear column", ".1 7.5|.25 3.5|.4 5.5", seconds, "pick one with the option Column", ""},
		{"a recording", header + "0,.1,-70|1,.1,-69|2,.1,-71", options{}, "not spike times", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			var warnings string
			c.opts.Warn = func(message string) { warnings += message }
			trains, err := recfile.LoadSpikes(file(t, c.content), c.opts)
			if got := fmt.Sprint(trains, err); !strings.Contains(got, c.want) {
				t.Errorf("got %s, want %s", got, c.want)
			}
			checkWarning(t, warnings, c.warning)
		})
	}
}

func TestCellArrayOfTrains(t *testing.T) {
	d, err := recfile.Describe(readertest.Path("spikes.mat"), recfile.Options{}, recfile.SpikeOptions{})
	if want := "[{spikes_s[0] [100 250]} {spikes_s[1] [500 750 1000]}]"; err != nil || fmt.Sprint(d.Trains) != want {
		t.Errorf("got %+v, %v; want %s", d, err, want)
	}
}
