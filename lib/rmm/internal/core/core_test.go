package core

import (
	"encoding/json"
	"math"
	"math/cmplx"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
)

// The file holds the matrices of Eq. 18, built as printed, and their response, from NumPy.
func TestBankMatchesEquation18(t *testing.T) {
	text, err := os.ReadFile("testdata/filter_bank.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Step      float64     `json:"delta_ms"`
		Tau       []float64   `json:"tau_ms"`
		A         [][]float64 `json:"A"`
		B         []float64   `json:"B"`
		Gain      []float64   `json:"dc_gain"`
		Frequency float64     `json:"omega_rad_per_ms"`
		Real      []float64   `json:"response_real"`
		Imaginary []float64   `json:"response_imag"`
	}
	if err := json.Unmarshal(text, &cases); err != nil || len(cases) == 0 {
		t.Fatal(err)
	}
	for _, c := range cases {
		bank := Orthogonal(c.Tau, c.Step)
		x := append([]float64(nil), c.Tau...) // Any state will do.
		bank.Advance(x, 3)
		response := bank.Response(c.Frequency * c.Step)
		for k := range bank {
			if want := floats.Dot(c.A[k], c.Tau) + 3*c.B[k]; !(math.Abs(x[k]/want-1) < 1e-10) {
				t.Errorf("state %d = %g, want %g", k, x[k], want)
			}
			if want := complex(c.Real[k], c.Imaginary[k]); !(cmplx.Abs(response[k]/want-1) < 1e-10) {
				t.Errorf("response %d = %g, want %g", k, response[k], want)
			}
		}
		if !floats.EqualApprox(bank.Steady(1), c.Gain, 1e-10) {
			t.Errorf("gains = %v, want %v", bank.Steady(1), c.Gain)
		}
	}
}

func TestImpulseResponsesAreOrthonormal(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		bank := Orthogonal(rapid.SliceOfN(rapid.Float64Range(0.1, 2), 2, 5).Draw(t, "time constants"), 0.1)
		x, last := make([]float64, len(bank)), len(bank)-1
		bank.Advance(x, 1)
		norm, overlap := 0.0, 0.0
		for range 1000 {
			norm += x[last] * x[last]
			overlap += x[0] * x[last]
			bank.Advance(x, 0)
		}
		if !(math.Abs(norm-1) < 1e-9 && math.Abs(overlap) < 1e-9) {
			t.Fatalf("norm %g and overlap %g, want 1 and 0", norm, overlap)
		}
	})
}
