package compartment

import "math"

const (
	faraday     = 96500 // C/mol, rounded as by Wells et al. (2024).
	gasConstant = 8.314 // J/(K·mol).
)

// GHK is the Goldman-Hodgkin-Katz flux of one ion at fixed concentrations.
type GHK struct {
	Valence     float64 `json:"valence" toml:"valence"`
	Inside      float64 `json:"inside" toml:"inside"`           // mM.
	Outside     float64 `json:"outside" toml:"outside"`         // mM.
	Temperature float64 `json:"temperature" toml:"temperature"` // K.
}

// At returns the current at a voltage, in µA/cm² per 10 µm/s of permeability,
// and its slope per mV:
//
//	G = zF [ci (B + ζ) − co B]/1000,    B = ζ/(e^ζ − 1),    ζ = zFV/RT
func (g GHK) At(voltage float64) (flux, slope float64) {
	perMillivolt := g.perMillivolt()
	zeta := perMillivolt * voltage
	var b, db float64
	if square := zeta * zeta; square < 1e-4 { // B is 0/0 at 0 mV; use its series.
		b, db = 1-zeta/2+square/12-square*square/720, -0.5+zeta/6-zeta*square/180
	} else {
		inverse := 1 / (math.Exp(zeta) - 1)
		b = zeta * inverse
		db = inverse * (1 - zeta - b)
	}
	scale := g.Valence * (faraday / 1000.0)
	return scale * (g.Inside*(b+zeta) - g.Outside*b), scale * perMillivolt * (g.Inside*(db+1) - g.Outside*db)
}

// perMillivolt returns ζ/V.
func (g GHK) perMillivolt() float64 {
	return g.Valence * (faraday / (1000 * gasConstant)) / g.Temperature
}

// Formula returns the current of At as a formula.
func (g GHK) Formula() Formula {
	zeta := write("(%s * V)", number(g.perMillivolt()))
	scale := number(g.Valence * (faraday / 1000.0))
	inside, outside := number(g.Inside), number(g.Outside)
	// zF·(c_in·(B(ζ) + ζ) − c_out·B(ζ))
	return write("%s * (%s * (%s + %s) - %s * %[3]s)", scale, inside, bernoulli(zeta), zeta, outside)
}

// Chord writes the current as factor · (V − reversal), for simulators that have only ohmic channels:
//
//	G/(V − E) = zF co (ζ/V) B(ζ)/B(ζ − ζ(E))/1000,    ζ(E) = ln(co/ci)
func (g GHK) Chord() (factor Formula, reversal float64) {
	least := max(g.Inside, g.Outside, 1e-9) * 1e-12 // Keeps E finite.
	inside, outside, slope := max(g.Inside, least), max(g.Outside, least), g.perMillivolt()
	reversal = math.Log(outside/inside) / slope
	zeta := write("(%s * V)", number(slope))
	beyond := write("(%s * (V - %s))", number(slope), number(reversal))
	scale := number(g.Valence * (faraday / 1000.0) * outside * slope)
	return write("%s * %s / %s", scale, bernoulli(zeta), bernoulli(beyond)), reversal
}

func bernoulli(x Formula) Formula { return write("(%s / (exp(%[1]s) - 1))", x) }

// Shift is how far calcium moves the input of a ShiftedVoltage gate:
//
//	S = Offset + Height · tanh(Ca/Scale)
type Shift struct {
	Offset float64 `json:"offset" toml:"offset"` // mV.
	Height float64 `json:"height" toml:"height"` // mV.
	Scale  float64 `json:"scale" toml:"scale"`   // µM.
}

// At returns the shift at a calcium concentration, in mV, and its slope per µM.
func (s Shift) At(calcium float64) (shift, slope float64) {
	if s.Scale == 0 {
		return 0, 0
	}
	t := math.Tanh(calcium / s.Scale)
	return s.Offset + s.Height*t, s.Height * (1 - t*t) / s.Scale
}
