package training

import (
	"math"
	"math/rand/v2"

	"neurofit/lib/dic/internal/network"
	"neurofit/lib/spike"
)

// draw is one showing of an example.
type draw struct {
	*example
	times []float64
}

// stream deals the examples, reshuffled every epoch, into batches of trains of
// similar length. That wastes little on padding, and the graph, which is
// compiled for each shape, sees few shapes.
type stream struct {
	examples     []example
	settings     Settings
	classWeights map[spike.Class]float64
	random       *rand.Rand
	order        []int
	waiting      map[int][]draw // By padded length.
}

func newStream(examples []example, s Settings) *stream {
	weights := map[spike.Class]float64{}
	for _, e := range examples {
		weights[e.firing.Class]++
	}
	for class, count := range weights {
		weights[class] = float64(len(examples)) / (network.Classes * count)
	}
	return &stream{
		examples:     examples,
		settings:     s,
		classWeights: weights,
		random:       rand.New(rand.NewPCG(s.Seed, 1)),
		waiting:      map[int][]draw{},
	}
}

// paddedLengths are those below a window, which is one too.
var paddedLengths = []int{16, 48, 64, 128}

// paddedLength returns the number of tokens to which a train is padded.
func paddedLength(intervals, window int) int {
	for _, length := range paddedLengths {
		if intervals <= length {
			return min(length, window)
		}
	}
	return window
}

// next returns a batch and its padded length.
func (s *stream) next() ([]draw, int) {
	window := s.settings.Architecture.Window
	for {
		if len(s.order) == 0 {
			s.order = s.random.Perm(len(s.examples))
		}
		e := &s.examples[s.order[0]]
		s.order = s.order[1:]
		times := e.view(s.random, s.settings.Views, window)
		length := paddedLength(len(times)-1, window)
		s.waiting[length] = append(s.waiting[length], draw{e, times})
		if batch := s.waiting[length]; len(batch) == s.settings.Batch {
			delete(s.waiting, length)
			return batch, length
		}
	}
}

// The columns of a batch's labels.
const (
	targetColumn     = 0                                      // Unboxed.
	classColumn      = targetColumn + 2                       // The class's weight at its place, else 0.
	descriptorColumn = classColumn + network.Classes          // Standardised logarithms.
	knownColumn      = descriptorColumn + network.Descriptors // 1 where a descriptor applies and is known.
	labelColumns     = knownColumn + network.Descriptors
)

// padding is added to the attention scores of tokens past a train's end.
const padding = -1e9

// pack returns a batch's tokens [train, token, feature], padding [train, token]
// and labels [train, column].
func pack(
	n *network.Network, batch []draw, length int, classWeights map[spike.Class]float64,
) (tokens, mask, labels []float32) {
	features := n.Architecture.Features()
	tokens = make([]float32, len(batch)*length*features)
	mask = make([]float32, len(batch)*length)
	labels = make([]float32, len(batch)*labelColumns)
	for i, d := range batch {
		for k, value := range n.Tokens(d.times).Data {
			tokens[i*length*features+k] = float32(value)
		}
		for k := len(d.times) - 1; k < length; k++ {
			mask[i*length+k] = padding
		}
		d.label(labels[i*labelColumns:], n.Scaling, classWeights[d.firing.Class])
	}
	return tokens, mask, labels
}

func (e example) label(row []float32, scaling network.Scaling, classWeight float64) {
	row[targetColumn], row[targetColumn+1] = float32(e.target[0]), float32(e.target[1])
	row[classColumn+int(e.firing.Class-spike.Spiking)] = float32(classWeight)
	labelDescriptors(row[descriptorColumn:], e.firing, scaling)
}

// labelDescriptors stores the descriptors that are known, and after them a 1 for each.
func labelDescriptors(row []float32, firing spike.Firing, scaling network.Scaling) {
	for d, value := range firing.Values {
		if value > 0 {
			row[d] = float32(scaling.Descriptors[d].Apply(math.Log(value)))
			row[network.Descriptors+d] = 1
		}
	}
}
