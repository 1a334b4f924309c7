package stimulus

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/mathext/prng"
)

// twister draws the same numbers as numpy.random.RandomState, NumPy's legacy
// Mersenne Twister, so that a stimulus published as a seed can be rebuilt.
type twister struct {
	words    *prng.MT19937
	spare    float64 // normal draws come in pairs.
	hasSpare bool
}

// newTwister returns the stream of numpy.random.seed(seed).
func newTwister(seed uint32) *twister {
	words := prng.NewMT19937()
	words.Seed(uint64(seed))
	return &twister{words: words}
}

// uniform draws a number from [lo, hi).
func (t *twister) uniform(lo, hi float64) float64 {
	high, low := t.words.Uint32()>>5, t.words.Uint32()>>6
	fraction := (float64(high)*(1<<26) + float64(low)) / (1 << 53) // 27 bits and 26 fill a float64.
	return lo + (hi-lo)*fraction
}

// normal draws a standard normal number by Marsaglia's polar method.
func (t *twister) normal() float64 {
	if t.hasSpare {
		t.hasSpare = false
		return t.spare
	}
	for {
		x, y := t.uniform(-1, 1), t.uniform(-1, 1)
		if s := x*x + y*y; s > 0 && s < 1 {
			scale := math.Sqrt(-2 * math.Log(s) / s)
			t.spare, t.hasSpare = scale*x, true
			return scale * y
		}
	}
}

// shuffle puts values in a random order.
func (t *twister) shuffle(values []float64) {
	for i := len(values) - 1; i > 0; i-- {
		mask := uint32(1)<<bits.Len(uint(i)) - 1
		j := i + 1
		for j > i {
			j = int(t.words.Uint32() & mask)
		}
		values[i], values[j] = values[j], values[i]
	}
}
