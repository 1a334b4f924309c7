package report

import (
	"fmt"
	"strings"

	"neurofit/lib/dic/training"
	"neurofit/lib/figure"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/scale"
)

// stage is one step of the network.
type stage struct {
	text   string
	size   string
	layers []string // How the names of its parameters begin; none if it learns nothing.
}

// stagesOf lists the stages from a train to its posterior.
func stagesOf(a training.Architecture) []stage {
	return []stage{
		{text: "spike times", size: fmt.Sprintf("%d intervals at a time", a.Window)},
		{
			text: "a token for each interval:\nits logarithm, and how it has changed",
			size: fmt.Sprintf("%d numbers a token", a.Features()),
		},
		{
			text:   "embedding of each token,\nplus sines that mark its place",
			size:   fmt.Sprintf("width %d", a.Width),
			layers: []string{"input"},
		},
		{
			text:   "transformer blocks: self-attention\namong tokens, then two dense layers",
			size:   fmt.Sprintf("%d blocks of %d heads", a.Blocks, a.Heads),
			layers: []string{"block", "tokens"},
		},
		{
			text:   "attention pooling of all tokens\ninto one summary, z",
			size:   fmt.Sprintf("z has %d numbers", a.Latent),
			layers: []string{"pool", "latent"},
		},
		{
			text:   "two auxiliary heads read the\nclass and the five descriptors",
			size:   fmt.Sprintf("width %d", a.Latent),
			layers: []string{"class", "descriptor"},
		},
		{
			text:   "normalising flow (RealNVP), given z\nmixed with the heads' hidden layers",
			size:   fmt.Sprintf("%d couplings of width %d", a.Couplings, a.FlowWidth),
			layers: []string{"flow"},
		},
		{text: "posterior density of (g_s, g_u)", size: fmt.Sprintf("%d weights in all", weightsOf(a, ""))},
	}
}

// headsStage is the place of the auxiliary heads among the stages.
const headsStage = 5

// architectureAt returns that of the STG networks of a scale. The shipped ones are those of the standard scale.
func architectureAt(s scale.Scale) training.Architecture {
	return dic.Recipes(s)[0].Settings.Architecture
}

// weightsOf counts the weights of the layers whose names begin in one of some ways.
func weightsOf(a training.Architecture, layers ...string) (count int) {
	for _, p := range a.Parameters() {
		for _, layer := range layers {
			if strings.HasPrefix(p.Name, layer) {
				count += p.Rows * p.Cols
			}
		}
	}
	return count
}

// Pipeline draws the network's stages, with their sizes in the shipped STG networks and at the paper's scale.
func Pipeline() *figure.Figure {
	const pitch, height = 10, 7 // Of the boxes.
	const centre, width = 30, 36
	stages := stagesOf(architectureAt(scale.Standard))
	level := func(i int) float64 { return pitch * (float64(len(stages)-i) - 0.5) }
	f := titled(1, 1, "The network, from a train to its posterior")
	f.RowHeight = 4.6
	panel := f.Panel(0, 0).Diagram(100, level(-1))
	for i, step := range stages {
		style := learnedStyle
		if step.layers == nil {
			style = dataStyle
		}
		panel.Node(centre, level(i), width, height, step.text, style)
		if i > 0 {
			panel.Arrow(centre, level(i-1)-height/2.0, centre, level(i)+height/2.0, figure.Style{})
		}
	}

	// The summary also reaches the flow directly, past the heads.
	const left, around = centre - width/2, centre - width/2 - 5
	from, to := level(headsStage-1), level(headsStage+1)
	panel.Line([]float64{left, around, around}, []float64{from, from, to}, figure.Style{})
	panel.Arrow(around, to, left, to, figure.Style{})
	panel.Text(around-2, level(headsStage), "z", figure.Style{})

	column := func(x float64, heading string, s scale.Scale) {
		a := architectureAt(s)
		panel.TextFrom(x, level(-1)-3, heading, learnedStyle)
		for i, step := range stagesOf(a) {
			text := step.size
			if step.layers != nil {
				text += fmt.Sprintf("\n%d weights", weightsOf(a, step.layers...))
			}
			panel.TextFrom(x, level(i), text, figure.Style{})
		}
	}
	column(53, "in our STG networks", scale.Standard)
	column(78, "at the paper's size", scale.Paper)
	return f
}
