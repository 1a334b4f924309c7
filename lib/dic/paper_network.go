package dic

// The network of Brandoit et al., from spike times to a density over (g_s, g_u), and last the whole pipeline of
// their Fig. 1. It follows "Architecture overview" and "Training procedure", which number no equation. The order of
// the layers is that of the authors' Spike2Pop. The paper says only that its flow is of RealNVP's kind, so the
// flow's details are ours. Dropout acts only in training, and is left out.
//
//	x        a matrix with a row per interval of the train (a token), and a column per feature
//	z        the summary of a whole train: one row
//	context  z, mixed with what the two auxiliary heads make of it
//	y        a target (g_s, g_u), after the box from which training drew them is stretched over the whole plane

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"neurofit/lib/dic/family"
)

// PaperNetwork is a trained network, for reading and not for speed. Model.PaperNetwork returns one.
type PaperNetwork struct {
	Features                 func(times []float64) *mat.Dense // PaperFeatures; the built-in networks add more columns.
	Weights                  map[string]*mat.Dense            // By layer and role, as in "block0.query.weight".
	Blocks, Heads, Couplings int
	Spread                   float64 // The deviation of the flow's normal base: 1 until our calibration changes it.
}

// PaperFeatures returns a token for each interval between the spike times, in ms: u = ln(1 + interval), standardised
// by a mean and a deviation, and its change from the token before.
func PaperFeatures(times []float64, mean, deviation float64) *mat.Dense {
	x := mat.NewDense(len(times)-1, 2, nil)
	for j := range len(times) - 1 {
		u := math.Log1p(math.Abs(times[j+1] - times[j]))
		x.Set(j, 0, (u-mean)/deviation)
		if j > 0 {
			x.Set(j, 1, x.At(j, 0)-x.At(j-1, 0))
		}
	}
	return x
}

// PaperAttention returns softmax(Q·Kᵀ/√d)·V, where d is the length of a key: for each query, an average of the
// values, weighted by how well their keys match it.
func PaperAttention(query, key, value mat.Matrix) *mat.Dense {
	var weights, average mat.Dense
	queries, d := query.Dims()
	weights.Mul(query, key.T())
	weights.Scale(1/math.Sqrt(float64(d)), &weights)
	for i := range queries {
		row := weights.RawRowView(i)
		total := floats.LogSumExp(row)
		for j := range row {
			row[j] = math.Exp(row[j] - total)
		}
	}
	average.Mul(&weights, value)
	return &average
}

// Encode turns the tokens of a train, however many, into its summary z.
func (n PaperNetwork) Encode(x *mat.Dense) *mat.Dense {
	x = n.linear("input", x)
	if n.Weights["input.second.weight"] != nil { // The built-in networks have one layer more than the paper's.
		x = n.linear("input.second", gelu(x))
	}
	x = addPositions(x)
	for b := range n.Blocks {
		block := fmt.Sprint("block", b)
		query, key, value := n.linear(block+".query", x), n.linear(block+".key", x), n.linear(block+".value", x)
		attended := mat.DenseCopyOf(value)
		for h := range n.Heads { // Each head works on its own share of the columns.
			own := func(m *mat.Dense) *mat.Dense { return columnsOfHead(m, h, n.Heads) }
			own(attended).Copy(PaperAttention(own(query), own(key), own(value)))
		}
		x = n.normalize(block+".merged", plus(x, n.linear(block+".merge", attended)))
		x = n.residual(block, x)
	}
	x = gelu(n.normalize("tokens.norm", n.linear("tokens", x)))
	pooled := n.normalize("pool.norm", n.Pool(x))
	return gelu(n.linear("latent", pooled))
}

// Pool averages the tokens into one row, by attention with a query that is learned. The paper has one such query;
// a network with more gives each a share of the columns.
func (n PaperNetwork) Pool(x *mat.Dense) *mat.Dense {
	key, queries := n.linear("pool.key", x), n.Weights["pool.query.weight"]
	width, heads := queries.Dims()
	pooled := mat.NewDense(1, width, nil)
	for h := range heads {
		average := PaperAttention(queries.ColView(h).T(), key, columnsOfHead(x, h, heads))
		columnsOfHead(pooled, h, heads).Copy(average)
	}
	return pooled
}

// Read runs the encoder and both auxiliary heads on a train. It returns the flow's context, the logits of spiking
// and bursting, and the five descriptors of firing, as standardised logarithms. The paper says that the heads serve
// only in training, but it also mixes their hidden layers into the context, so they always run.
func (n PaperNetwork) Read(times []float64) (context, logits, descriptors []float64) {
	z := n.Encode(n.Features(times))
	context = mat.Row(nil, 0, z)
	head := func(name string) []float64 {
		hidden := n.residual(name+"1", n.residual(name+"0", z))
		for j := range context {
			context[j] += n.Weights[name+".mix.gain"].At(0, j) * hidden.At(0, j)
		}
		return n.linear(name+".out", hidden).RawRowView(0)
	}
	logits, descriptors = head("class"), head("descriptor")
	return context, logits, descriptors
}

// Coupling returns the shift and the stretch that layer k of the flow gives to coordinate k mod 2. They depend only
// on the context and the other coordinate, which the layer leaves alone: that is why the layer can be undone.
func (n PaperNetwork) Coupling(k int, y [2]float64, context []float64) (shift, logScale float64) {
	layer, input := fmt.Sprint("flow", k), append([]float64{y[1-k%2]}, context...)
	hidden := gelu(n.linear(layer+".first", mat.NewDense(1, len(input), input)))
	hidden = gelu(n.linear(layer+".second", hidden))
	output := n.linear(layer+".affine", hidden)
	return output.At(0, 0), 2 * math.Tanh(output.At(0, 1))
}

// LogDensity returns ln p(y | train). The layers carry y to a point of the normal base, and by the change of
// variables, ln p(y) = ln N(that point) − Σ logScale.
func (n PaperNetwork) LogDensity(y [2]float64, context []float64) (logDensity float64) {
	for k := range n.Couplings {
		shift, logScale := n.Coupling(k, y, context)
		y[k%2] = (y[k%2] - shift) / math.Exp(logScale)
		logDensity -= logScale
	}
	base := distuv.Normal{Sigma: n.Spread}
	return logDensity + base.LogProb(y[0]) + base.LogProb(y[1])
}

// Sample draws y from p(y | train): it takes a point of the base through the layers backwards.
func (n PaperNetwork) Sample(random *rand.Rand, context []float64) [2]float64 {
	y := [2]float64{n.Spread * random.NormFloat64(), n.Spread * random.NormFloat64()}
	for k := n.Couplings - 1; k >= 0; k-- {
		shift, logScale := n.Coupling(k, y, context)
		y[k%2] = y[k%2]*math.Exp(logScale) + shift
	}
	return y
}

// Losses returns the three terms whose weighted sum training lowers, for a train whose truth is known: its target y,
// its class (0 spiking, 1 bursting), and its descriptors, with NaN for those of the other class. The terms are
// −ln p(y | train), the descriptors' summed squared errors, and the cross-entropy of the class. Training also
// weighs each class's cross-entropy by the inverse of its frequency.
func (n PaperNetwork) Losses(times []float64, y [2]float64, class int, truth []float64) (flow, squares, cross float64) {
	context, logits, descriptors := n.Read(times)
	for d, value := range truth {
		if !math.IsNaN(value) {
			miss := descriptors[d] - value
			squares += miss * miss
		}
	}
	return -n.LogDensity(y, context), squares, floats.LogSumExp(logits) - logits[class]
}

// Populate is the whole method (Fig. 1): read a train, draw one target from its posterior, and compensate.
func (n PaperNetwork) Populate(f family.Family, random *rand.Rand, times []float64, size int) ([][]float64, error) {
	context, _, _ := n.Read(times)
	y := n.Sample(random, context)
	share := distuv.UnitNormal.CDF // Takes the plane back into the box: At goes that share of the way along a side.
	target := family.Target{Slow: f.Slow.At(share(y[0])), UltraSlow: f.UltraSlow.At(share(y[1]))}
	return PaperPopulation(f, random, target, size)
}

// The usual layers of a transformer follow. None changes its input.

// linear returns x·weight + bias.
func (n PaperNetwork) linear(layer string, x *mat.Dense) *mat.Dense {
	var product mat.Dense
	product.Mul(x, n.Weights[layer+".weight"])
	bias := n.Weights[layer+".bias"]
	return mapEntries(&product, func(_, j int, value float64) float64 { return value + bias.At(0, j) })
}

// normalize gives each row mean 0 and variance 1, and then a learned gain and bias.
func (n PaperNetwork) normalize(layer string, x *mat.Dense) *mat.Dense {
	gain, bias := n.Weights[layer+".gain"], n.Weights[layer+".bias"]
	return mapEntries(x, func(i, j int, value float64) float64 {
		mean, variance := stat.PopMeanVariance(x.RawRowView(i), nil)
		return (value-mean)/math.Sqrt(variance+1e-5)*gain.At(0, j) + bias.At(0, j)
	})
}

// residual adds to x what two layers make of it, and normalises the sum.
func (n PaperNetwork) residual(layer string, x *mat.Dense) *mat.Dense {
	hidden := gelu(n.linear(layer+".first", x))
	change := gelu(n.linear(layer+".second", hidden))
	return n.normalize(layer+".norm", plus(x, change))
}

// addPositions marks each token with its place i, by sines and cosines of falling frequency.
func addPositions(x *mat.Dense) *mat.Dense {
	_, width := x.Dims()
	return mapEntries(x, func(i, j int, value float64) float64 {
		angle := float64(i) / math.Pow(10000, float64(j-j%2)/float64(width))
		if j%2 == 0 {
			return value + math.Sin(angle)
		}
		return value + math.Cos(angle)
	})
}

// gelu is a smooth max(x, 0). The authors use x times the normal CDF of x; our networks, this close approximation.
func gelu(x *mat.Dense) *mat.Dense {
	return mapEntries(x, func(_, _ int, x float64) float64 {
		return x * (1 + math.Tanh(math.Sqrt(2/math.Pi)*(x+0.044715*x*x*x))) / 2
	})
}

func plus(a, b *mat.Dense) *mat.Dense {
	return mapEntries(a, func(i, j int, value float64) float64 { return value + b.At(i, j) })
}

func mapEntries(x *mat.Dense, entry func(i, j int, value float64) float64) *mat.Dense {
	var result mat.Dense
	result.Apply(entry, x)
	return &result
}

// columnsOfHead returns a view of share h of x's columns.
func columnsOfHead(x *mat.Dense, h, heads int) *mat.Dense {
	rows, width := x.Dims()
	return x.Slice(0, rows, h*width/heads, (h+1)*width/heads).(*mat.Dense)
}
