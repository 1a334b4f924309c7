package training

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"

	"github.com/gomlx/gomlx/backends"
	"github.com/gomlx/gomlx/pkg/core/dtypes"
	"github.com/gomlx/gomlx/pkg/core/graph"
	"github.com/gomlx/gomlx/pkg/core/tensors"
	mlcontext "github.com/gomlx/gomlx/pkg/ml/context"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/device"
	"neurofit/lib/dic"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/internal/network"
	"neurofit/lib/internal/engine/mlx"
	"neurofit/lib/spike"
)

// screenLabels counts a row's labels: the screen's outputs, then 1 for each descriptor that is known.
const screenLabels = network.ScreenClasses + 2*network.Descriptors

// AddScreen returns the network with a screen, which learns from the rows,
// silent ones included, how a neuron's conductances set its firing. See
// dic.Settings.Unscreened for its use. Some thousands of steps take seconds.
func AddScreen(
	ctx context.Context, m *dic.Model, rows []dataset.Row, steps int, kind device.Kind,
) (*dic.Model, error) {
	s := Compact()
	s.Batch = 256
	s.Draws = s.Batch * steps
	s.Rate = 0.01
	s.Warmup = steps / 50
	s.WeightDecay = 1e-4
	file, err := fileOf(m)
	if err = errors.Join(err, s.check()); err != nil {
		return nil, err
	}
	n, err := file.Unpack()
	if err != nil {
		return nil, err
	}
	if _, err := newExamples(m.Family(), rows); err != nil {
		return nil, err
	}
	backend, _, err := openDevice(kind, nil)
	if err != nil {
		return nil, err
	}
	n.Scaling.Conductances = conductanceScaling(rows)
	failure := mlx.Try(func() { err = fitScreen(ctx, backend, n, rows, s) })
	if err = errors.Join(err, failure); err != nil {
		return nil, err
	}
	file.Scaling, file.Weights = n.Scaling, n.Pack().Weights
	return wrap(file, m.Provenance())
}

func conductanceScaling(rows []dataset.Row) []network.Standard {
	scaling := make([]network.Standard, len(rows[0].Conductances))
	values := make([]float64, len(rows))
	for c := range scaling {
		for i, row := range rows {
			values[i] = network.Relative(row.Conductances)[c]
		}
		mean, deviation := stat.MeanStdDev(values, nil)
		deviation = max(deviation, 1e-6) // A channel may be tied to the leak.
		scaling[c] = network.Standard{Mean: mean, Deviation: deviation}
	}
	return scaling
}

// fitScreen trains the screen and adds its weights to n.
func fitScreen(
	ctx context.Context, backend backends.Backend, n *network.Network, rows []dataset.Row, s Settings,
) error {
	channels := len(n.Scaling.Conductances)
	parameters := network.ScreenParameters(channels)
	random := rand.New(rand.NewPCG(s.Seed, 5))
	scope := mlcontext.New().Checked(false)
	defer scope.Finalize()
	v := newVariables(scope, parameters, network.Initial(parameters, random), 0, random)
	step := newStep(backend, scope, func(scope *mlcontext.Context, read reader, table []node) node {
		batch := graph.Gather(table[0], graph.ConvertDType(read(s.Batch, 1), dtypes.Int32))
		guess := network.Screen(builder{variables: v}, columns(batch, 0, channels))
		loss := screenLoss(guess, columns(batch, channels, screenLabels))
		descend(scope, []node{loss}, s)
		return graph.Reshape(loss, 1)
	})

	table := tensors.FromValue(screenTable(n, rows))
	f := newFeed(s.steps(), s.Batch)
	defer table.MustFinalizeAll()
	defer f.close()
	for done := 0; done < s.steps() && ctx.Err() == nil; done += f.steps {
		steps := min(f.steps, s.steps()-done)
		drawn := make([]float32, steps*s.Batch) // Rows of the table, exact up to 16 million.
		for i := range drawn {
			drawn[i] = float32(random.IntN(len(rows)))
		}
		f.load(drawn, 1)
		for range steps {
			f.take(step, table)
		}
	}
	step.Finalize() // Not deferred; see run.takeBlock.
	maps.Copy(n.Weights, v.merged())
	return ctx.Err()
}

// screenLoss returns the batch's mean of the class's cross-entropy plus the absolute error of the known descriptors.
func screenLoss(guess, labels node) node {
	const classes, descriptors = network.ScreenClasses, network.Descriptors
	logChances := graph.LogSoftmax(columns(guess, 0, classes))
	logLikelihood := graph.Mul(logChances, columns(labels, 0, classes))

	miss := graph.Sub(columns(guess, classes, descriptors), columns(labels, classes, descriptors))
	known := columns(labels, classes+descriptors, descriptors)
	miss = graph.Mul(graph.Abs(miss), known)

	sum := graph.Sub(graph.ReduceAllSum(miss), graph.ReduceAllSum(logLikelihood))
	return graph.DivScalar(sum, float64(guess.Shape().Dim(0)))
}

// screenTable returns each row's inputs followed by its labels.
func screenTable(n *network.Network, rows []dataset.Row) [][]float32 {
	table := make([][]float32, len(rows))
	for i, row := range rows {
		firing := spike.Describe(row.Clean)
		labels := make([]float32, screenLabels)
		labels[firing.Class] = 1
		labelDescriptors(labels[network.ScreenClasses:], firing, n.Scaling)
		table[i] = append(single(n.ScreenInput([][]float64{row.Conductances}).Data), labels...)
	}
	return table
}
