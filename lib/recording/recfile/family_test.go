package recfile_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"neurofit/lib/recording/recfile"
)

// folder writes sweeps 1, 2 and 10. In names and contents # is the sweep, and in contents a bar is a line end.
func folder(t *testing.T, files map[string]string) string {
	dir := filepath.Join(t.TempDir(), "cell [2]")
	for name, content := range files {
		for _, sweep := range []string{"1", "2", "10"} {
			path := filepath.Join(dir, strings.ReplaceAll(name, "#", sweep))
			if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
				t.Fatal(err)
			}
			if err := os.WriteFile(path, []byte(strings.NewReplacer("#", sweep, "|", "\n").Replace(content)), 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
	return dir
}

const (
	voltageOfSweep = "time_ms,Vm (mV)|0,-70.#|.5,-69.3|1,-68.1"
	currentOfSweep = "time_ms,Im (pA)|0,0|.5,#00|1,#00"
)

func TestAFolderIsOneRecording(t *testing.T) {
	const want = "0+0.5 [-70.1 -69.3 -68.1] [0 0.1 0.1]nA; 0+0.5 [-70.2 -69.3 -68.1] [0 0.2 0.2]nA; 0+0.5 [-70.1 -69.3 -68.1] [0 1 1]nA"
	bare := options{Step: 0.5, CurrentUnit: "pA", VoltageUnit: "mV"}
	for name, c := range map[string]struct {
		files            map[string]string
		pattern, warning string
		opts             options
	}{
		"by unit":          {files: map[string]string{"IV_ch0_#.csv": currentOfSweep, "IV_ch1_#.csv": voltageOfSweep, ".DS_Store": "\x00"}},
		"channel last":     {files: map[string]string{"s#_1.csv": currentOfSweep, "s#_2.csv": voltageOfSweep}},
		"unlike marks":     {files: map[string]string{"I_cmd-#.csv": currentOfSweep, "soma-#.csv": voltageOfSweep}},
		"by extension":     {files: map[string]string{"#.current": "0|#00|#00", "#.voltage": "-70.#|-69.3|-68.1"}, opts: bare},
		"by name":          {files: map[string]string{"cell_#i.dat": "0|#00|#00", "cell_#v.dat": "-70.#|-69.3|-68.1"}, opts: bare},
		"by values":        {files: map[string]string{"a#.dat": "0|#00|#00", "b#.dat": "-70.#|-69.3|-68.1"}, opts: bare},
		"unit in the name": {files: map[string]string{"#_I_pA.dat": "0|#00|#00", "#_V_mV.dat": "-70.#|-69.3|-68.1"}, opts: options{Step: 0.5}},
		"a file per sweep": {files: map[string]string{"sweep#.csv": header + "0,0,-70.#|.5,#e-1,-69.3|1,#e-1,-68.1"}},
		"notes beside":     {files: map[string]string{"i#.csv": currentOfSweep, "v#.csv": voltageOfSweep, "notes.csv": "x", "1.png": "x"}, warning: "2 were left out: 1.png, notes.csv"},
		"a remark beside":  {files: map[string]string{"i#.csv": "time_ms,Im (pA),note|0,0,a|.5,#00,b|1,#00,c", "v#.csv": voltageOfSweep}},
		"a pattern":        {files: map[string]string{"IV_i#.csv": currentOfSweep, "IV_v#.csv": voltageOfSweep, "ramp_v#.csv": voltageOfSweep}, pattern: "IV_*"},
		"a third, in °C":   {files: map[string]string{"i#.csv": currentOfSweep, "v#.csv": voltageOfSweep, "b#.csv": "t_ms,bath (C)|0,33|.5,33|1,33.5"}, warning: "3 were left out: b1.csv"},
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
	for want, files := range map[string]map[string]string{
		"v7.csv holds a voltage, but no current": {"i#.csv": currentOfSweep, "v#.csv": voltageOfSweep, "v7.csv": voltageOfSweep},
		"i7.csv holds a current, but no voltage": {"i#.csv": currentOfSweep, "v#.csv": voltageOfSweep, "i7.csv": currentOfSweep},
		"differ in their samples (3 and 4)":      {"i#.csv": currentOfSweep + "|1.5,0", "v#.csv": voltageOfSweep},
		"or their times":                         {"i#.csv": "time_ms,Im (pA)|0,0|1,#00|2,#00", "v#.csv": voltageOfSweep},
		"the names do not show":                  {"w#3.csv": currentOfSweep, "w#4.csv": voltageOfSweep},
		"no data files":                          {"inner/v#.csv": voltageOfSweep},
	} {
		if _, err := recfile.Load(folder(t, files), options{}); !strings.Contains(fmt.Sprint(err), want) || !strings.Contains(fmt.Sprint(err), "cell [2]") {
			t.Errorf("error = %v, want %q", err, want)
		}
	}
}
