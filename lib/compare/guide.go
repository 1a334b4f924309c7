package compare

import (
	"image/color"
	"slices"

	"neurofit/lib/figure"
	"neurofit/lib/method"
)

// guide is what the report tells a newcomer about a method.
type guide struct {
	About  string
	Colour color.Color // In every figure. Black is the cell's.
}

var (
	olive  = color.NRGBA{0x99, 0x99, 0x33, 0xff}
	violet = color.NRGBA{0x88, 0x55, 0xdd, 0xff}
	spares = []color.Color{ // For methods without a guide.
		color.NRGBA{0x88, 0x22, 0x55, 0xff},
		color.NRGBA{0x8c, 0x51, 0x0a, 0xff},
		color.NRGBA{0x11, 0x66, 0x22, 0xff},
	}
)

var guides = map[string]guide{
	"passive": {"A leaky membrane that never fires. It shows how much of the voltage needs no spikes.", olive},
	"gif": {"A generalised integrate-and-fire neuron: a linear membrane and a moving threshold, " +
		"with the cell's mean spike pasted in.", violet},
	"ddf": {"Data-driven forecasting (Clark et al. 2022) learns the next voltage from the last few and the current. " +
		"It has no ion channels, and suits a few seconds of a fluctuating current.", figure.Orange},
	"rmm": {"A recurrent mechanistic model (Burghi et al. 2025) keeps the capacitor and the leak, and lets small " +
		"neural networks learn the other currents. It suits a few seconds of a fluctuating current.", figure.Green},
	"wavenet": {"A network of wavelets (Fisco-Compte et al. 2024) learns the next voltage in one linear regression. " +
		"It has no ion channels, and suits simulated neurons best.", figure.Purple},
	"rpda": {"Recursive piecewise data assimilation (Wells et al. 2024) estimates the conductances and kinetics of " +
		"given ion channels. It needs a clean recording under a rich current.", figure.SkyBlue},
	"iaf": {"An integrate-and-fire neuron with a nonlinear membrane and random trials. " +
		"It has no ion channels, and suits steps or long noise.", figure.Blue},
	"conductance": {"A Hodgkin–Huxley model, searched for until it fires like the cell. " +
		"It has ion channels, though other sets of them would fire alike, and suits steps.", figure.Vermilion},
}

// guideTo returns the guide to a method of the comparison. One that has none gets its summary and a spare colour.
func (r Result) guideTo(name string) guide {
	if known, ok := guides[name]; ok {
		return known
	}
	unknown := where(r.Rows, func(row Row) bool { return guides[row.Method].Colour == nil })
	place := slices.IndexFunc(unknown, func(row Row) bool { return row.Method == name })
	spare := guide{About: "A method of your own", Colour: spares[place%len(spares)]}
	if listed, err := method.ByName(name); err == nil {
		spare.About = listed.Summary
	}
	spare.About += "."
	return spare
}
