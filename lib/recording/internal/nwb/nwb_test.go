package nwb_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"neurofit/lib/recording/internal/nwb"
	"neurofit/lib/recording/internal/readertest"
	"neurofit/lib/recording/raw"
)

// The fixtures hold two sweeps in current clamp and one in voltage clamp; see testdata/write_fixtures.py.
func TestResponsesArePairedWithTheirStimuli(t *testing.T) {
	readertest.NeedHDF5(t)
	for _, name := range []string{"numbered.nwb", "table.nwb"} {
		t.Run(name, func(t *testing.T) {
			file, err := nwb.Read(readertest.Path(name))
			if err != nil || len(file.Sweeps) != 3 || len(file.Notes) > 0 {
				t.Fatalf("got %+v, %v", file, err)
			}
			if !strings.HasPrefix(file.Format, "NWB 2.") {
				t.Errorf("the format is %q", file.Format)
			}
			for number, sweep := range file.Sweeps {
				voltage, current, clamp := sweep.Signals[0], sweep.Signals[1], raw.CurrentClamp
				if number == 2 {
					voltage, current, clamp = current, voltage, raw.VoltageClamp
				}
				isInSI := voltage.Unit == "V" && current.Unit == "A"
				if sweep.Clamp != clamp || sweep.Step != 0.1 || !isInSI || !sweep.Signals[1].Command {
					t.Errorf("sweep %d: got %+v", number, sweep)
				}
				readertest.Near(t, "voltage", voltage.Values, 1e3, readertest.Voltage(number))
				readertest.Near(t, "current", current.Values, 1e12, readertest.Current(number))
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	readertest.NeedHDF5(t)
	truncated := filepath.Join(t.TempDir(), "half.nwb")
	if err := os.WriteFile(truncated, readertest.Fixture(t, "table.nwb")[:10_000], 0o600); err != nil {
		t.Fatal(err)
	}
	for want, path := range map[string]string{"truncated": truncated, "not NWB 2": readertest.Path("version73.mat")} {
		if _, err := nwb.Read(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want %q", err, want)
		}
	}
}
