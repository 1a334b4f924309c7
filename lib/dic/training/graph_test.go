package training

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gomlx/gomlx/pkg/core/graph"
	"github.com/gomlx/gomlx/pkg/core/tensors"
	mlcontext "github.com/gomlx/gomlx/pkg/ml/context"
	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/stat/distuv"

	"neurofit/lib/device"
	"neurofit/lib/dic"
	"neurofit/lib/dic/family"
	"neurofit/lib/dic/internal/network"
	"neurofit/lib/internal/engine/mlx"
	"neurofit/lib/spike"
)

// paperLoss is a batch's mean of the three losses of paper_network.go, less the prior's share of the flow's.
// Unless squared is set, our absolute error of the descriptors takes the place of the paper's squares.
func paperLoss(paper dic.PaperNetwork, scaling network.Scaling, batch []draw, squared bool) (loss float64) {
	for _, d := range batch {
		_, _, read := paper.Read(d.times)
		truth, absolute := slices.Repeat([]float64{math.NaN()}, network.Descriptors), 0.0
		for _, k := range d.firing.Class.Descriptors() {
			truth[k] = scaling.Descriptors[k].Apply(math.Log(d.firing.Values[k]))
			absolute += math.Abs(read[k] - truth[k])
		}
		flow, descriptors, class := paper.Losses(d.times, d.target, int(d.firing.Class-spike.Spiking), truth)
		if !squared {
			descriptors = absolute
		}
		logPrior := distuv.UnitNormal.LogProb(d.target[0]) + distuv.UnitNormal.LogProb(d.target[1])
		loss += flow + logPrior + descriptors + class
	}
	return loss / float64(len(batch))
}

// graphLoss returns the sum of the graph's three losses, and its gradient by each of the parameters.
func graphLoss(n *network.Network, s Settings, batch []draw) (loss float64, gradients []*tensors.Tensor) {
	parameters, length := s.Architecture.Parameters(), s.Architecture.Window
	scope := mlcontext.New()
	v := newVariables(scope, parameters, n.Weights, 0, nil)
	build := func(scope *mlcontext.Context, tokens, mask, labels node) []node {
		b := builder{variables: v, context: scope, settings: s, mask: mask}
		flow, descriptor, class := b.losses(tokens, labels)
		loss := graph.Add(flow, graph.Add(descriptor, class))
		var weights []node
		for _, p := range parameters {
			weights = append(weights, v.value(loss.Graph(), p.Name))
		}
		return append([]node{loss}, graph.Gradient(loss, weights...)...)
	}
	tokens, mask, labels := pack(n, batch, length, map[spike.Class]float64{spike.Spiking: 1, spike.Bursting: 1})
	outputs := mlcontext.MustExecOnceN(checked(mlx.Open(device.Device{})), scope, build,
		tensors.FromFlatDataAndDimensions(tokens, len(batch), length, s.Architecture.Features()),
		tensors.FromFlatDataAndDimensions(mask, len(batch), length),
		tensors.FromFlatDataAndDimensions(labels, len(batch), labelColumns))
	return float64(tensors.ToScalar[float32](outputs[0])), outputs[1:]
}

// The tolerances allow for the graph's single precision.
func TestGraphHasThePapersLossAndItsFiniteDifferences(t *testing.T) {
	s, random := tiny(1), rand.New(rand.NewPCG(1, 0))
	examples := checked(newExamples(family.STG(), stgRows()))
	parameters := s.Architecture.Parameters()
	n := network.New(s.Architecture, newScaling(examples), network.Initial(parameters, random))
	for _, p := range parameters { // Away from the start, where the flow is the identity.
		for i := range n.Weights[p.Name].Data {
			n.Weights[p.Name].Data[i] += 0.1 * random.NormFloat64()
		}
	}
	file := n.Pack()
	file.Family = "stg"
	paper := checked(wrap(file, dic.Provenance{})).PaperNetwork()
	var batch []draw
	for i := range 6 {
		batch = append(batch, draw{&examples[i], examples[i].noisy[:3+2*i]}) // All but the last are padded.
	}

	for _, squared := range []bool{true, false} {
		s.SquaredError = squared
		loss, gradients := graphLoss(n, s, batch)
		if want := paperLoss(paper, n.Scaling, batch, squared); !(math.Abs(loss-want) < 1e-4) {
			t.Fatalf("the graph's loss is %g, the paper's %g", loss, want)
		}
		for k, p := range parameters {
			i := random.IntN(p.Rows * p.Cols)
			weights := paper.Weights[p.Name].RawMatrix().Data
			start := weights[i]
			lossAt := func(weight float64) float64 {
				weights[i] = weight
				return paperLoss(paper, n.Scaling, batch, squared)
			}
			want := fd.Derivative(lossAt, start, &fd.Settings{Formula: fd.Central})
			weights[i] = start
			got := float64(tensors.MustCopyFlatData[float32](gradients[k])[i])
			if !(math.Abs(got-want) < 1e-4+1e-3*math.Abs(want)) {
				t.Errorf("%s: gradient %g, finite difference %g", p.Name, got, want)
			}
		}
	}
}
