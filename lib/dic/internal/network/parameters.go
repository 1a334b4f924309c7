package network

import (
	"math"
	"math/rand/v2"
	"strings"

	"neurofit/lib/internal/numeric/vec"
)

// The suffixes that turn an operation's name into those of its parameters.
const (
	Weight = ".weight"
	Bias   = ".bias"
	Gain   = ".gain"
)

// Parameter is the name and shape of one matrix of weights. Biases and gains have one row.
type Parameter struct {
	Name       string
	Rows, Cols int
}

// Parameters lists the architecture's parameters in the order of their use.
func (a Architecture) Parameters() []Parameter {
	var c census
	context := Summarize(&c, a, a.Features()).Context
	for k := range a.Couplings {
		Coupling(&c, a, k, 1, context)
	}
	return c
}

// Initial returns weights from which training starts. The flow starts as the identity.
func Initial(parameters []Parameter, random *rand.Rand) map[string]vec.Matrix {
	weights := map[string]vec.Matrix{}
	for _, p := range parameters {
		m := vec.NewMatrix(p.Rows, p.Cols)
		for i := range m.Data {
			switch {
			case strings.HasSuffix(p.Name, Gain):
				m.Data[i] = 1
			case strings.HasSuffix(p.Name, Weight) && !strings.HasSuffix(p.Name, couplingOutput+Weight):
				m.Data[i] = random.NormFloat64() / math.Sqrt(float64(p.Rows))
			}
		}
		weights[p.Name] = m
	}
	return weights
}

// census runs the network on widths alone, to list its parameters.
type census []Parameter

func (c *census) Linear(name string, width, outputs int) int {
	*c = append(*c, Parameter{name + Weight, width, outputs}, Parameter{name + Bias, 1, outputs})
	return outputs
}

func (c *census) Norm(name string, width int) int {
	*c = append(*c, Parameter{name + Bias, 1, width})
	return c.Scale(name, width)
}

func (c *census) Scale(name string, width int) int {
	*c = append(*c, Parameter{name + Gain, 1, width})
	return width
}

func (*census) GELU(width int) int            { return width }
func (*census) Dropout(width int) int         { return width }
func (*census) Add(width, _ int) int          { return width }
func (*census) Concat(a, b int) int           { return a + b }
func (*census) AddPositions(width int) int    { return width }
func (*census) Attend(_, _, width, _ int) int { return width }
func (*census) Pool(_, width int) int         { return width }
