package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"neurofit/lib/dic/chart"
	"neurofit/lib/dic/family"
	"neurofit/lib/figure"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// FreeSettings are those of the neurons with freely drawn conductances.
type FreeSettings struct {
	Neurons int     // Of each model.
	Reach   float64 // The largest conductances that are drawn, as a multiple of the authors'.
}

var freeProtocol = FreeSettings{Neurons: dic.FreeNeurons.Standard, Reach: 1}

// Check names a value that cannot be used.
func (c FreeSettings) Check() error {
	return cmp.Or(inRange("Neurons", c.Neurons, 20, 20_000), inRange("Reach", c.Reach, 0.1, 10))
}

// Thresholds draws where neurons with freely drawn conductances lie.
func Thresholds(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return drawThresholds(ctx, s, freeProtocol)
}

func drawThresholds(ctx context.Context, s scale.Scale, c FreeSettings) (ledger.Exhibit, error) {
	size := dic.FreeNeurons.Asked(s, c.Neurons)
	drawn := titled(2, 2, fmt.Sprintf("%d neurons per model with freely drawn conductances", size))
	stg, da := family.STG(), family.DA()
	var onsets [2][]float64
	for row, f := range []family.Family{stg, da} {
		e, err := dic.Thresholds.One(ctx, dic.Unconstrained{Family: f.Model.Name, Neurons: size, Reach: c.Reach})
		if err != nil {
			return ledger.Exhibit{}, err
		}
		drawExcitability(drawn, row, f, e)
		// Above −30 mV a zero of g_t belongs to the spike, not to its onset.
		onsets[row] = slices.DeleteFunc(e.Thresholds, func(v float64) bool { return v > -30 })
	}
	claims := []ledger.Row{meanThreshold(stg, onsets[0], onsets[1]), meanThreshold(da, onsets[1], onsets[0])}
	return ledger.Exhibit{Figure: drawn, Claims: claims}, nil
}

// drawExcitability draws a family's thresholds and DICs on a row of the figure.
func drawExcitability(drawn *figure.Figure, row int, f family.Family, e dic.Excitability) {
	name := strings.ToUpper(f.Model.Name)
	guide := figure.Style{Label: "fixed threshold", Color: figure.Black, Dashed: true}
	thresholds := drawn.Panel(row, 0).Title(name).Labels("threshold (mV)", "neurons")
	thresholds.Histogram(e.Thresholds, -80, -30, 50, figure.Style{Color: figure.Vermilion})
	thresholds.VLine(f.Threshold, guide)

	plane := drawn.Panel(row, 1).Title(name).Labels("slow DIC, g_s", "ultra-slow DIC, g_u")
	chart.Targets(plane, e.DICs, figure.Style{Color: figure.Fade(figure.Vermilion, 0.5), Size: 0.8})
	guide.Label = "sampling box"
	x := []float64{f.Slow.Low, f.Slow.High, f.Slow.High, f.Slow.Low, f.Slow.Low}
	y := []float64{f.UltraSlow.Low, f.UltraSlow.Low, f.UltraSlow.High, f.UltraSlow.High, f.UltraSlow.Low}
	plane.Line(x, y, guide)
}

// meanThreshold sets a family's fixed threshold against its neurons' own, in mV. The other family's are the control.
// Neither the paper's text nor the authors' code says how the fixed values were chosen, so this is a target.
func meanThreshold(f family.Family, own, others []float64) ledger.Row {
	fixed := claim("threshold-"+f.Model.Name, "Methods",
		"The fixed "+strings.ToUpper(f.Model.Name)+" threshold is the mean over freely drawn neurons.",
		fmt.Sprintf("none; the authors' code has %g mV", f.Threshold))
	fixed = fixed.On(ledger.PaperData).As(ledger.Target)
	check := ledger.Estimated("mean threshold (mV)", interval.Mean(own), ledger.Within(2, f.Threshold))
	return fixed.Judge(check.Against("the other model", mean(others)))
}
