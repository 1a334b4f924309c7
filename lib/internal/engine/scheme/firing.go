package scheme

import "neurofit/lib/internal/engine/formula"

// FiringConstants names the parameters of Firing.
var FiringConstants = []string{
	"C", "Rs", "gL", "EL", "up", "Vup", "down", "Vdown", "a", "Vw", "tau_w", // The membrane.
	"sag", "Vsag", "tau_on", "tau_off", "deep", "Vdeep", // What it does far below rest.
	"EK", "g1", "g2", "g3", "tau1", "tau2", "tau3", // The conductances that follow a spike.
	"theta", "fast", "tau_fast", "slow", "tau_slow", "follow", "Vfollow", "tau_follow", // The threshold.
	"reset", "rise", "refractory",
}

// FiringPeak is the voltage that marks a step in which Firing spikes, in mV.
const FiringPeak = 60

// Overrule is an Offset that forbids a spike, in mV. Its negative forces one.
const Overrule = 1000

// Firing is an integrate-and-fire neuron with a nonlinear membrane. With S(u) = (u + √(u² + 36))/2,
//
//	du/dt = gL [EL − u − up·S(u − Vup) + down·S(Vdown − u) − a·w + sag·q
//	            + deep·(1 + down)·S(Vdeep − u)] + (k₁ + k₂ + k₃)(EK − u) + I/C
//	τw dw/dt = S(u − Vw) − w,    τq dq/dt = S(Vsag − u) − q,    τq = τon while q rises, and τoff while it falls
//	τfollow dz/dt = S(u − Vfollow) − z,    V = u + Rs·I
//
// It fires when u passes theta + tf + ts + follow·z. Each k, tf and ts then jumps, and decays
// until the next spike, and u is held at reset + rise·(tf + ts) for the refractory time.
type Firing struct {
	formula.Stepping
	Inner, Offset formula.Row // u, and a number that is added to the threshold.
	Ceiling       formula.Row // Of the voltage between spikes, mV.
}

// NewFiring returns the neuron, with steps of formula.StepSize.
func NewFiring() Firing {
	p := formula.NewProgram()
	scope := formula.Scope{"h": formula.StepSize, "I": formula.Input, "peak": formula.Number(FiringPeak)}
	for _, name := range FiringConstants {
		scope[name] = formula.Constant(name)
	}
	for _, name := range []string{"u", "w", "q", "z", "k1", "k2", "k3", "tf", "ts", "wait", "offset", "ceiling"} {
		scope[name] = formula.Variable(name)
		p.Assign(scope[name], zero)
	}
	set := func(name, text string) { p.Assign(scope[name], scope.Read(text)) }
	let := func(name string, e expr) { scope[name] = p.Keep(e) }
	soft := func(u string) string { return "((" + u + ") + sqrt((" + u + ")^2 + 36))" } // 2·S.
	set("u", "V")
	set("w", soft("u - Vw")+" / 2")
	set("q", soft("Vsag - u")+" / 2")
	set("z", soft("u - Vfollow")+" / 2")
	f := Firing{Stepping: formula.Stepping{Program: p, SetUp: p.Take()}}
	p.Hoist = true

	set("w", "w + (0.5 * "+soft("u - Vw")+" - w) * (1 - exp(-h / tau_w))")
	let("gap", scope.Read("0.5 * "+soft("Vsag - u")+" - q"))
	set("q", "q + max(gap, 0) * (1 - exp(-h / tau_on)) + min(gap, 0) * (1 - exp(-h / tau_off))")
	set("z", "z + (0.5 * "+soft("u - Vfollow")+" - z) * (1 - exp(-h / tau_follow))")
	let("k", scope.Read("k1 + k2 + k3"))
	bends := "(-up / 2) * " + soft("u - Vup") + " + (down / 2) * " + soft("Vdown - u")
	farBelow := "sag * q + (deep * (1 + down) / 2) * " + soft("Vdeep - u")
	let("pull", scope.Read("EL - u + "+bends+" + (-a) * w + "+farBelow))
	let("free", scope.Read("max(h - wait, 0)")) // The part of the step that is not refractory.
	// The step is implicit in the conductances, which keeps it stable.
	let("change", scope.Read("free * (I / C + gL * pull + k * (EK - u)) / (1 + free * (k + gL))"))
	let("next", scope.Read("max(u + change, -200)"))
	let("excess", scope.Read("next - (theta + offset + tf + ts + follow * z)"))
	armed := scope.Read("min(excess, free)")
	let("fires", zero.IfLess(armed, one, zero))
	let("late", scope.Read("free * excess / max(change, max(excess, 0.001))")) // How long ago it crossed.
	ifFires := func(then, otherwise expr) expr { return zero.IfLess(scope["fires"], then, otherwise) }
	p.Assign(scope["wait"], ifFires(scope.Read("refractory - late"), scope.Read("max(wait - h, 0)")))
	p.Assign(scope["u"], ifFires(scope.Read("reset + rise * (tf + ts)"), scope["next"]))
	traces := []struct{ name, jump, tau string }{
		{"k1", "g1", "tau1"}, {"k2", "g2", "tau2"}, {"k3", "g3", "tau3"},
		{"tf", "fast", "tau_fast"}, {"ts", "slow", "tau_slow"},
	}
	for _, trace := range traces {
		decayed := trace.name + " * exp(-h / " + trace.tau + ")"
		set(trace.name, "1e-12 + fires * "+trace.jump+" + "+decayed) // The first term keeps subnormal numbers away.
	}
	p.Assign(formula.Voltage, ifFires(scope["peak"], scope.Read("min(u + Rs * I, ceiling)")))
	f.Finish(FiringConstants)
	f.Inner, f.Offset = p.Compute(scope["u"]), p.Compute(scope["offset"])
	f.Ceiling = p.Compute(scope["ceiling"])
	return f
}
