package network

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/dic/family"
)

func randomNetwork() *Network {
	a := Architecture{
		Window: 8, Lags: 2, Harmonics: 2,
		Width: 8, Blocks: 1, Heads: 2, PoolHeads: 2, Latent: 4,
		Couplings: 4, FlowWidth: 8,
	}
	random := rand.New(rand.NewPCG(1, 0))
	weights := Initial(a.Parameters(), random)
	for _, p := range a.Parameters() {
		for i := range weights[p.Name].Data {
			weights[p.Name].Data[i] += 0.03 * random.NormFloat64()
		}
	}
	scaling := Scaling{Interval: Standard{3, 0.5}, LogSpread: -0.2}
	for d := range scaling.Descriptors {
		scaling.Descriptors[d].Deviation = 1
	}
	return New(a, scaling, weights)
}

func TestEncoderHasTheSizeOfTheAuthors(t *testing.T) {
	paper := Architecture{
		Window: 249, Lags: 1,
		Width: 64, Blocks: 4, Heads: 8, PoolHeads: 1, Latent: 16,
		Couplings: 6, FlowWidth: 64,
	}
	count := 0
	for _, p := range paper.Parameters() {
		if strings.HasPrefix(p.Name, "class") {
			break
		}
		if p.Name != "pool.query"+Bias { // It cancels in the softmax, and Spike2Pop has none.
			count += p.Rows * p.Cols
		}
	}
	if count != 110_736 { // Counted in Spike2Pop's weights.
		t.Errorf("the encoder has %d parameters, want 110736", count)
	}
}

func TestTokens(t *testing.T) {
	u1, u2 := math.Log(11), math.Log(31)
	want := []float64{
		(u2 - 3) / 0.5,     // Standardised.
		(u2 - u1) / 0.5, 0, // Two lags, of which the second reaches before the train.
		math.Sin(2 * u2), math.Cos(2 * u2), math.Sin(4 * u2), math.Cos(4 * u2),
	}
	if got := randomNetwork().Tokens([]float64{5, 15, 45}).Data[7:]; !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("second token %g, want %g", got, want)
	}
}

func TestSamplesFollowTheDensity(t *testing.T) {
	// By importance sampling from the prior, the ratio has mean 1 and gives the posterior's mean.
	n, random := randomNetwork(), rand.New(rand.NewPCG(2, 0))
	reading, points := n.Read([]float64{0, 10, 25, 90, 100}), make([]Point, 100_000)
	for i := range points {
		points[i] = Point{random.NormFloat64(), random.NormFloat64()}
	}
	var mass float64
	var weighted, sampled Point
	for i, logRatio := range n.LogRatio(reading, points) {
		weight := math.Exp(logRatio) / float64(len(points))
		mass += weight
		floats.AddScaled(weighted[:], weight, points[i][:])
	}
	n.Sample(reading, points)
	for _, point := range points {
		floats.AddScaled(sampled[:], 1/float64(len(points)), point[:])
	}
	moved := floats.Norm(sampled[:], 2) >= 0.05 // Or the flow is too near the identity to test anything.
	if !(math.Abs(mass-1) < 0.01 && floats.EqualApprox(weighted[:], sampled[:], 0.02) && moved) {
		t.Errorf("mass %g; mean %g by the density and %g by sampling", mass, weighted, sampled)
	}
}

func TestBoxUndoesUnbox(t *testing.T) {
	f, want := family.DA(), family.Target{Slow: -9.5, UltraSlow: 13}
	if got := Box(f, Unbox(f, want)); !(math.Hypot(got.Slow-want.Slow, got.UltraSlow-want.UltraSlow) < 1e-9) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestUnpackRefusesDamage(t *testing.T) {
	if _, err := randomNetwork().Pack().Unpack(); err != nil {
		t.Fatal(err)
	}
	for message, damage := range map[string]func(*File){
		"not a network":      func(f *File) { f.Format = "" },
		"format version is":  func(f *File) { f.Version++ },
		"between 1 and 1024": func(f *File) { f.Architecture.Blocks = 1 << 40 },
		"multiple of":        func(f *File) { f.Architecture.Heads = 3 },
		"deviation":          func(f *File) { f.Scaling.Interval.Deviation = 0 },
		"has 0 bytes":        func(f *File) { delete(f.Weights, "latent"+Weight) },
		"the weight NaN":     func(f *File) { copy(f.Weights["latent"+Bias], []byte{0xff, 0xff, 0xff, 0x7f}) },
	} {
		f := randomNetwork().Pack()
		damage(&f)
		if _, err := f.Unpack(); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("got %v, want an error saying %q", err, message)
		}
	}
}
