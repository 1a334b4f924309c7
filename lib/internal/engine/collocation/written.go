package collocation

import (
	"maps"
	"slices"

	"neurofit/lib/internal/engine/formula"
	"neurofit/lib/neuron/compartment"
)

// written computes a gate's formulas and their derivatives, with a lane for each node of the step.
type written struct {
	machine                  *formula.Machine[float64]
	values, slopes           formula.Code // The second is for byNumber alone.
	voltage, calcium         formula.Row
	numbers                  []formula.Row
	at, byVoltage, byCalcium curves
	byNumber                 []curves
	rate                     trio // ∂f/∂x∞.
}

// curves holds the rows of x∞ and τ, or of one of their derivatives.
type curves struct{ steady, tau formula.Row }

// compile prepares a gate that has formulas. Its numbers are the parameters that they hold.
func (g *gate) compile(d compartment.Description, described compartment.Gate, link linker) {
	steady, tau, free := parseKinetics(d, described)
	program := formula.NewProgram()
	derive := func(name string) curves {
		return curves{program.Compute(steady.Derivative(name)), program.Compute(tau.Derivative(name))}
	}
	w := &written{
		voltage:   program.Compute(formula.Voltage),
		calcium:   program.Compute(formula.Calcium),
		at:        curves{program.Compute(steady), program.Compute(tau)},
		byVoltage: derive("V"),
		byCalcium: derive("Ca"),
	}
	w.values = program.Take()

	g.numbers, g.forcing = make([]number, len(free)), make([]trio, len(free))
	for i, p := range free {
		link(&g.numbers[i], p.Quantity, 0)
		w.numbers = append(w.numbers, program.Compute(formula.Variable(p.Name)))
		w.byNumber = append(w.byNumber, derive(p.Name))
	}
	w.slopes = program.Take()
	w.machine = formula.NewMachine[float64](program, 3)

	g.written = w
	g.speed = 1 // Its τ holds φ.
	g.feelsVoltage = true
	g.feelsCalcium = steady.Uses("Ca") || tau.Uses("Ca")
}

// parseKinetics returns a gate's x∞ and τ, with the fixed quantities put in, and the parameters that they hold.
func parseKinetics(
	d compartment.Description, g compartment.Gate,
) (steady, tau *formula.Expr, free []compartment.Parameter) {
	fixed := d.Quantities()
	names := slices.Collect(maps.Keys(fixed))
	kinetics := d.Kinetics(g)
	steady = formula.MustParse(string(kinetics.Steady), names)
	tau = formula.MustParse(string(kinetics.Tau), names)
	for _, p := range d.Parameters() {
		if steady.Uses(p.Name) || tau.Uses(p.Name) {
			free = append(free, p)
			delete(fixed, p.Name)
		}
	}
	return steady.Given(fixed), tau.Given(fixed), free
}

func (w *written) get(row formula.Row) trio {
	lanes := w.machine.Row(row)
	return trio{lanes[0], lanes[1], lanes[2]}
}

func (w *written) set(row formula.Row, t trio) {
	copy(w.machine.Row(row), []float64{t.start, t.mid, t.end})
}

func (w *written) setNumbers(numbers []number) {
	for i, row := range w.numbers {
		w.set(row, uniform(numbers[i].value))
	}
}

// solve is gate.solve.
func (w *written) solve(g *gate, voltage, calcium trio, weights *block) {
	w.set(w.voltage, voltage)
	w.set(w.calcium, calcium)
	w.machine.Run(w.values)
	steady := w.get(w.at.steady)
	if g.instantaneous {
		g.x = steady
		w.rate = uniform(1)
	} else {
		w.rate = g.relax(steady, w.get(w.at.tau).inverse(), weights)
	}
	g.viaSteady, g.viaCalcium = w.chain(g, w.byVoltage), w.chain(g, w.byCalcium)
}

// chain returns the derivative of the gate's forcing, from those of x∞ and τ.
func (w *written) chain(g *gate, by curves) trio {
	return w.rate.times(w.get(by.steady)).plus(g.byTau.times(w.get(by.tau)))
}

func (w *written) differentiate(g *gate) {
	w.machine.Run(w.slopes)
	for i, by := range w.byNumber {
		g.forcing[i] = w.chain(g, by)
	}
}
