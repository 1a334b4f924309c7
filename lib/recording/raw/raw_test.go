package raw_test

import (
	"fmt"
	"testing"

	"neurofit/lib/recording/raw"
)

func ExampleColumn() {
	for _, title := range []string{"Vm (V)", "I [pA]", "time_s", "voltage"} {
		column := raw.Column(title, nil)
		fmt.Printf("%s in %q\n", column.Quantity(), column.Unit)
	}
	// Output:
	// voltage in "V"
	// current in "pA"
	// time in "s"
	// voltage in ""
}

// Each title has the quantity and the unit that a physiologist would read in it.
func TestTitles(t *testing.T) {
	for title, want := range map[string]string{
		"TIME_MS":        "time ms",
		"t/ms":           "time ms",
		"Time (seconds)": "time s",
		"timeMs":         "time ms",
		"time in msec":   "time ms",
		"t":              "time ",
		"stim.t":         "time ",

		"voltage_2_mV":                    "voltage mV",
		"voltage_mV_2":                    "voltage mV",
		"Membrane potential [millivolts]": "voltage mV",
		"V":                               "voltage ",
		"Vm_V":                            "voltage V",
		"mV":                              "voltage mV",
		"V0 (mV)":                         "voltage mV",
		"voltage_A":                       "voltage ",
		"Vm (kV)":                         "voltage kV",

		"current_uA_per_cm2": "current µA/cm²",
		"I (μA/cm^2)":        "current µA/cm²",
		"Current_Na":         "current nA",
		"I_A":                "current A",
		"I_Na":               "current ",

		"INa":          "other ",
		"cell_A":       "other ",
		"temp (deg C)": "other deg C",
		"sweep[3]":     "other ",
	} {
		column := raw.Column(title, nil)
		if got := column.Quantity().String() + " " + column.Unit; got != want {
			t.Errorf("%q is %q, want %q", title, got, want)
		}
	}
}

// The expected values follow from the SI prefixes.
func TestConvert(t *testing.T) {
	for text, want := range map[string]float64{
		"s": 3000, "µs": 0.003,
		"volts": 3000, "uV": 0.003,
		"pA": 0.003, "amperes": 3e9,
		"mA/cm2": 3000, "uA/cm²": 3,
	} {
		unit, ok := raw.ParseUnit(text)
		values := []float64{3}
		unit.Convert(values)
		if !ok || values[0] != want {
			t.Errorf("3 %s became %g, want %g", text, values[0], want)
		}
	}
}
