package recfile_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"neurofit/lib/recording/recfile"
)

// contents holds the text of some files, by name.
type contents map[string]string

// folder writes sweeps 1, 2 and 10. In names and contents # is the sweep, and in contents a bar is a line end.
func folder(t *testing.T, files contents) string {
	dir := filepath.Join(t.TempDir(), "cell [2]")
	for name, content := range files {
		for _, sweep := range []string{"1", "2", "10"} {
			path := filepath.Join(dir, strings.ReplaceAll(name, "#", sweep))
			if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
				t.Fatal(err)
			}
			text := strings.NewReplacer("#", sweep, "|", "\n").Replace(content)
			if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
	return dir
}

const (
	voltageCSV = "time_ms,Vm (mV)|0,-70.#|.5,-69.3|1,-68.1"
	currentCSV = "time_ms,Im (pA)|0,0|.5,#00|1,#00"
)

func TestAFolderIsOneRecording(t *testing.T) {
	const want = "0+0.5 [-70.1 -69.3 -68.1] [0 0.1 0.1]nA; " +
		"0+0.5 [-70.2 -69.3 -68.1] [0 0.2 0.2]nA; " +
		"0+0.5 [-70.1 -69.3 -68.1] [0 1 1]nA"
	const bareVoltage, bareCurrent = "-70.#|-69.3|-68.1", "0|#00|#00"
	bare := options{Step: 0.5, CurrentUnit: "pA", VoltageUnit: "mV"}
	for name, c := range map[string]struct {
		files            contents
		pattern, warning string
		opts             options
	}{
		"by unit": {
			files: contents{"IV_ch0_#.csv": currentCSV, "IV_ch1_#.csv": voltageCSV, ".DS_Store": "\x00"},
		},
		"channel last": {
			files: contents{"s#_1.csv": currentCSV, "s#_2.csv": voltageCSV},
		},
		"unlike marks": {
			files: contents{"I_cmd-#.csv": currentCSV, "soma-#.csv": voltageCSV},
		},
		"by extension": {
			files: contents{"#.current": bareCurrent, "#.voltage": bareVoltage},
			opts:  bare,
		},
		"by name": {
			files: contents{"cell_#i.dat": bareCurrent, "cell_#v.dat": bareVoltage},
			opts:  bare,
		},
		"by values": {
			files: contents{"a#.dat": bareCurrent, "b#.dat": bareVoltage},
			opts:  bare,
		},
		"unit in the name": {
			files: contents{"#_I_pA.dat": bareCurrent, "#_V_mV.dat": bareVoltage},
			opts:  options{Step: 0.5},
		},
		"a file per sweep": {
			files: contents{"sweep#.csv": header + "0,0,-70.#|.5,#e-1,-69.3|1,#e-1,-68.1"},
		},
		"notes beside": {
			files:   contents{"i#.csv": currentCSV, "v#.csv": voltageCSV, "notes.csv": "x", "1.png": "x"},
			warning: "2 were left out: 1.png, notes.csv",
		},
		"a remark beside": {
			files: contents{"i#.csv": "time_ms,Im (pA),note|0,0,a|.5,#00,b|1,#00,c", "v#.csv": voltageCSV},
		},
		"a pattern": {
			files:   contents{"IV_i#.csv": currentCSV, "IV_v#.csv": voltageCSV, "ramp_v#.csv": voltageCSV},
			pattern: "IV_*",
		},
		"a third, in °C": {
			files:   contents{"i#.csv": currentCSV, "v#.csv": voltageCSV, "b#.csv": "t_ms,bath (C)|0,33|.5,33|1,33.5"},
			warning: "3 were left out: b1.csv",
		},
	} {
		t.Run(name, func(t *testing.T) {
			warnings := ""
			c.opts.Warn = func(message string) { warnings += message }
			sweeps, err := recfile.Load(filepath.Join(folder(t, c.files), c.pattern), c.opts)
			if got := brief(sweeps); err != nil || got != want {
				t.Errorf("got %s, %v", got, err)
			}
			checkWarning(t, warnings, c.warning)
		})
	}
}

func TestAnUnclearFolderIsRefused(t *testing.T) {
	for want, files := range map[string]contents{
		"v7.csv holds a voltage, but no current": {"i#.csv": currentCSV, "v#.csv": voltageCSV, "v7.csv": voltageCSV},
		"i7.csv holds a current, but no voltage": {"i#.csv": currentCSV, "v#.csv": voltageCSV, "i7.csv": currentCSV},
		"differ in their samples (3 and 4)":      {"i#.csv": currentCSV + "|1.5,0", "v#.csv": voltageCSV},
		"or their times":                         {"i#.csv": "time_ms,Im (pA)|0,0|1,#00|2,#00", "v#.csv": voltageCSV},
		"the names do not show":                  {"w#3.csv": currentCSV, "w#4.csv": voltageCSV},
		"no data files":                          {"inner/v#.csv": voltageCSV},
	} {
		_, err := recfile.Load(folder(t, files), options{})
		if !strings.Contains(fmt.Sprint(err), want) || !strings.Contains(fmt.Sprint(err), "cell [2]") {
			t.Errorf("error = %v, want %q", err, want)
		}
	}
}
