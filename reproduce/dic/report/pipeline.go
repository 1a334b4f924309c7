package report

import (
	"neurofit/lib/figure"
)

// Pipeline draws Fig. 1, the method's two steps.
func Pipeline() *figure.Figure {
	f := figure.New(1, 1)
	f.RowHeight = 2.3
	panel := f.Panel(0, 0).Diagram(100, 30)
	data := figure.Style{Color: figure.Grey}
	learned := figure.Style{Color: figure.Blue}
	solved := figure.Style{Color: figure.Vermilion}
	steps := []struct {
		text  string
		style figure.Style
	}{
		{"spike\ntimes", data}, {"attention\nencoder", learned}, {"RealNVP\nflow", learned},
		{"targets\n(g_s, g_u)", data}, {"iterative\ncompensation", solved}, {"population\nof models", data},
	}
	for i, step := range steps {
		x := 7.5 + 17*float64(i)
		panel.Node(x, 15, 13, 8, step.text, step.style)
		if i > 0 {
			panel.Arrow(x-10.5, 15, x-6.5, 15, figure.Style{})
		}
	}
	panel.Node(24.5, 3.5, 20, 6, "auxiliary heads:\nclass and descriptors", learned)
	panel.Arrow(24.5, 11, 24.5, 6.5, figure.Style{})
	panel.Arrow(34.5, 4, 41.5, 11, figure.Style{})
	panel.Node(75.5, 3.5, 20, 6, "random draws of the\nother conductances", solved)
	panel.Arrow(75.5, 6.5, 75.5, 11, figure.Style{})
	panel.Text(33, 24, "Step 1, learned from simulations:\nwhich DICs could give this train?", learned)
	panel.Text(80, 24, "Step 2, linear algebra:\nwhich conductances give these DICs?", solved)
	return f
}
