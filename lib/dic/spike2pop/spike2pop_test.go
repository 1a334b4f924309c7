package spike2pop_test

import (
	"bytes"
	"fmt"
	"log"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/dic"
	"neurofit/lib/dic/family"
	"neurofit/lib/dic/spike2pop"
	"neurofit/lib/neuron/population"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
)

func load(content string, opts recfile.SpikeOptions) (trains []recording.SpikeTrain, warnings string, err error) {
	opts.Warn = func(message string) { warnings += message + "\n" }
	trains, err = spike2pop.LoadBytes("cells.csv", []byte(content), opts)
	return trains, warnings, err
}

func asUTF16(text string) string {
	encoded := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = append(encoded, byte(unit), byte(unit>>8))
	}
	return string(encoded)
}

func TestEveryFormGivesTheSameTrains(t *testing.T) {
	const clean = "ID,spiking_times\né,\"[10.5, 62, 118]\"\n8,[]\n"
	want := []recording.SpikeTrain{{Name: "é", Times: []float64{10.5, 62, 118}}, {Name: "8"}}
	for name, content := range map[string]string{
		"clean":            clean,
		"Excel":            "\uFEFFsep=;\r\nID;spiking_times;\r\né;[10.5, 62, 118];\r\n;;\r\n8;;\r\n",
		"decimal commas":   "ID;spiking_times\né;\"[10,5; 62; 118]\"\n8;[]",
		"UTF-16":           asUTF16(clean),
		"Windows-1252":     strings.ReplaceAll(clean, "é", "\xe9"),
		"combining accent": strings.ReplaceAll(clean, "é", "e\u0301"),
		"old Mac":          strings.ReplaceAll(clean, "\n", "\r"),
		"title and tabs":   "My cells\n\nid\tSpiking Time\né\t[10.5,62,118]\n# none\n8\t[]\n",
		"NumPy":            ",spiking_times,ID\n0,\"[ 10.5  62.\n 118. ]\",é\n1,[],8\n",
		"NumPy 2 scalars": "ID,spiking_times\n" +
			"é,\"[np.float64(10.5), np.float64(62.0), np.float64(1.18e2)]\"\n8,[]\n",
		"no quotes": "ID, spiking_times, note\né, [10.5,62,118], fine\n8, [], none\n",
	} {
		got, warnings, err := load(content, recfile.SpikeOptions{})
		if err != nil || (warnings != "") != (name == "no quotes") || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, warnings %q, error %v", name, got, warnings, err)
		}
	}
}

func TestUnits(t *testing.T) {
	for _, c := range []struct {
		content string
		opts    recfile.SpikeOptions
	}{
		{"250\n500\n1250\n", recfile.SpikeOptions{}},
		{"time_s\n0.25\n0.5\n1.25\n", recfile.SpikeOptions{}},
		{"0.25\n0.5\n1.25\n", recfile.SpikeOptions{TimeUnit: "s"}},
		{"spiking_times\n\"[0.25, 0.5, 1.25]\"\n", recfile.SpikeOptions{TimeUnit: "s"}},
		{"ID,spiking_times\n5,[]\n0,[500 1000 2500]\n", recfile.SpikeOptions{Step: 0.5, Cells: []string{"0"}}},
	} {
		want := []recording.SpikeTrain{{Name: "0", Times: []float64{250, 500, 1250}}}
		if got, _, err := load(c.content, c.opts); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v (%v)", c.content, got, err)
		}
	}
}

func TestDisorderIsRepairedAloud(t *testing.T) {
	trains, warnings, err := load("ID,spiking_times\n7,\"[30, 10, 20, 20]\"\n", recfile.SpikeOptions{})
	if err != nil || !slices.Equal(trains[0].Times, []float64{10, 20, 30}) {
		t.Fatalf("got %v (%v)", trains, err)
	}
	for _, want := range []string{`cells.csv: line 2 (ID "7")`, "out of order", "duplicate"} {
		if !strings.Contains(warnings, want) {
			t.Errorf("the warnings %q lack %q", warnings, want)
		}
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	for row, message := range map[string]string{
		`2,"[1, x, 3]"`:      `spike 2 is "x"`,
		`2,"[1, nan]"`:       `spike 2 is "nan"`,
		`2,"[1. 2. ... 9.]"`: "abridged",
		`2,"[1, 2, 3`:        "cut short",
		`2,"[10,5, 62,0]"`:   "decimal mark",
		`,"[1, 2]"`:          "the ID is empty",
		`2,[1],[2]`:          "has 3 values",
	} {
		_, _, err := load("ID,spiking_times\n1,[]\n"+row+"\n", recfile.SpikeOptions{})
		text := fmt.Sprint(err)
		if !strings.HasPrefix(text, "cells.csv: line 3") || !strings.Contains(text, message) {
			t.Errorf("%s: got %v, want line 3 and %q", row, err, message)
		}
	}
}

func TestSimulatedOutputReadsBack(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		name := rapid.StringMatching(`[a-z0-9][a-z0-9 ,";]{0,6}[a-z]`).Draw(t, "ID")
		var times []float64
		for i, eighths := range rapid.SliceOf(rapid.IntRange(0, 799)).Draw(t, "offsets") {
			times = append(times, float64(100*i)+float64(eighths)/8)
		}
		p := &dic.Population{
			Train:        recording.SpikeTrain{Name: name},
			Family:       family.DA(),
			Conductances: [][]float64{{1, 2, 3, 4, 5, 6, 7}},
		}
		responses := [][]population.Response{{{Spikes: times, Voltage: []float64{-50, -51}}}}
		var written bytes.Buffer
		if err := spike2pop.Write(&written, []*dic.Population{p}, responses); err != nil {
			t.Fatal(err)
		}
		got, _, err := load(written.String(), recfile.SpikeOptions{})
		if err != nil || got[0].Name != name || !slices.Equal(got[0].Times, times) {
			t.Fatalf("%s came back as %v (%v)", &written, got, err)
		}
	})
}

func TestIDsStayTextInASpreadsheet(t *testing.T) {
	for id, want := range map[string]string{"=1+1": "'=1+1", "@cell": "'@cell", "-3": "-3", "a=b": "a=b"} {
		var written bytes.Buffer
		p := &dic.Population{
			Train:        recording.SpikeTrain{Name: id},
			Family:       family.STG(),
			Conductances: [][]float64{{1}},
		}
		err := spike2pop.Write(&written, []*dic.Population{p}, nil)
		if err != nil || !strings.HasSuffix(written.String(), "\n"+want+",1\n") {
			t.Errorf("%s was written as %q (%v)", id, &written, err)
		}
	}
}

func Example() {
	file := "ID,spiking_times\n7,\"[3010.5, 3102.0, 3195.25]\"\n"
	trains, err := spike2pop.LoadBytes("cells.csv", []byte(file), recfile.SpikeOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(trains)
	// Output: [{7 [3010.5 3102 3195.25]}]
}
