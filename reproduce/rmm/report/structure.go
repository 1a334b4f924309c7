package report

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	published "neurofit/data/rmm"
	"neurofit/lib/rmm"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

// StructureClaims checks what the paper says of the filters and the admittance. These hold for any weights.
func (r Results) StructureClaims() []ledger.Row {
	m := r.Best(paper.WithPrior()).Model
	return []ledger.Row{
		judgeOrthogonality(m),
		judgeContraction(m),
		judgeStateCount(m),
		judgeSteadyConductance(m.Membrane(0), r.data()),
	}
}

// printedClaim returns a claim about a formula or a count in the paper's text.
func printedClaim(id, item, text, inPaper string) ledger.Claim {
	return ledger.Claim{
		ID:    "rmm-" + id,
		Item:  item,
		Text:  text,
		Paper: inPaper,
		Data:  ledger.PaperData,
		Kind:  ledger.Printed,
	}
}

func judgeOrthogonality(m *rmm.Model) ledger.Row {
	impulse := make([]float64, 300_000) // Twenty times the longest time constant.
	impulse[1] = 1
	chained := rmm.Filter(m.TimeConstants(), m.Step(), impulse)
	var unchained [][]float64
	for _, tau := range m.TimeConstants()[:2] {
		unchained = append(unchained, rmm.Filter([]float64{tau}, m.Step(), impulse)...)
	}
	claim := printedClaim("orthogonal", "Eq. 18", "The filters' impulse responses are orthonormal.", "orthogonal")
	check := ledger.Measured("largest error of an inner product", overlap(chained), ledger.AtMost(1e-6))
	return claim.Judge(check.Against("two of them, not chained", overlap(unchained)))
}

// overlap returns the largest departure of some responses from being orthonormal.
func overlap(responses [][]float64) (largest float64) {
	for i, a := range responses {
		largest = max(largest, math.Abs(floats.Dot(a, a)-1))
		for _, b := range responses[:i] {
			largest = max(largest, math.Abs(floats.Dot(a, b)))
		}
	}
	return largest
}

func judgeContraction(m *rmm.Model) ledger.Row {
	claim := printedClaim("contraction", "Eq. 21", "The filters contract.", "all |λ| < 1")
	check := ledger.Measured("1 − largest |λ|", 1-m.Contraction(), ledger.Above(0))
	return claim.Judge(check.Against("the slowest pole with τ negated", 1-1/m.Contraction()))
}

// judgeStateCount blames the paper, since its own lists, and its code, give 2 × (32 + 24).
func judgeStateCount(m *rmm.Model) ledger.Row {
	taus := m.TimeConstants()
	// A synapse leaves out the ultraslow time constants.
	perSynapse := slices.IndexFunc(taus, func(tau float64) bool { return tau >= 100 })
	states := m.Cells()*len(taus) + len(m.Synapses())*perSynapse
	claim := printedClaim("states", "Sec. 3.1",
		"The listed time constants give the stated number of internal states.", published.Published("internal states"))
	return claim.Because(ledger.InPaper).Judge(ledger.Measured("states", float64(states), ledger.Within(0, 96)))
}

func judgeSteadyConductance(m rmm.Membrane, data ledger.Data) ledger.Row {
	// gap is the largest difference, in µS, between G(v, ω) and the slope of the steady current.
	gap := func(omega float64) (largest float64) {
		const dv = 1e-4 // mV.
		for _, v := range voltages() {
			slope := (m.Current(v+dv) - m.Current(v-dv)) / (2 * dv)
			conductance := real(m.Admittance(v, omega))
			largest = max(largest, math.Abs(conductance-slope))
		}
		return largest
	}
	claim := printedClaim("steady-conductance", "Eqs 13, 29",
		"At zero frequency the admittance is the slope of the steady IV curve.", "Y(v, 0) = G∞(v)")
	check := ledger.Measured("largest difference (µS)", gap(0), ledger.AtMost(1e-4))
	return claim.On(data).Judge(check.Against("the admittance at ω = 2", gap(fast)))
}
