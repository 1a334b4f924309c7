package core

import "math"

// Parameters maps the raw values that Adam moves to the weights that the engines
// take. A weight is Scale·x, or Scale·softplus(x) where it must be positive.
//
// A conductance ḡ·Σ w·σ(a) becomes a tanh network through σ(a) = ½ + ½·tanh(a/2).
// Its ḡ is kept where the output's bias lies.
type Parameters struct {
	Layout   *Layout
	Scale    []float32
	Positive []bool
	Decays   []bool // Whether it counts in the regulariser.
}

// softplus is ln(1 + eˣ), in a form that cannot overflow.
func softplus(x float32) float32 {
	small := math.Exp(-math.Abs(float64(x)))
	return max(x, 0) + float32(math.Log1p(small))
}

func (p *Parameters) value(raw []float32, i int) float32 {
	if p.Positive[i] {
		return softplus(raw[i])
	}
	return raw[i]
}

// Weights stores the weights for raw in dst and returns the regulariser R.
func (p *Parameters) Weights(dst, raw []float32) (squares float64) {
	for i := range raw {
		value := p.value(raw, i)
		dst[i] = p.Scale[i] * value
		if p.Decays[i] {
			squares += float64(value * value)
		}
	}
	for _, n := range p.Layout.Networks {
		if n.Prior {
			output := n.Layers[1].Of(dst)
			peak := output[0]
			output[0] = 0
			for o := 1; o < len(output); o++ {
				output[o] *= peak
				output[0] += output[o]
			}
		}
	}
	return squares
}

// PullBack turns a gradient by the weights into that of loss + decay·R by raw.
func (p *Parameters) PullBack(gradient, raw []float32, decay float32) {
	for _, n := range p.Layout.Networks {
		if n.Prior {
			first, g := n.Layers[1].First, n.Layers[1].Of(gradient)
			peak, byBias := p.Scale[first]*p.value(raw, first), g[0]
			g[0] = 0
			for o := 1; o < len(g); o++ {
				g[0] += (g[o] + byBias) * p.Scale[first+o] * p.value(raw, first+o)
				g[o] = (g[o] + byBias) * peak
			}
		}
	}
	for i, x := range raw {
		g := gradient[i] * p.Scale[i]
		if p.Decays[i] {
			g += 2 * decay * p.value(raw, i)
		}
		if p.Positive[i] {
			g /= float32(1 + math.Exp(-float64(x))) // The slope of softplus is the logistic function.
		}
		gradient[i] = g
	}
}
