package rpda

import (
	"context"
	"math"
	"math/rand/v2"

	"neurofit/lib/recording"
	"neurofit/lib/spike"
	"neurofit/reproduce/internal/each"
)

// stepKind gives the ranges from which a step of current is drawn.
type stepKind struct {
	shortest, longest int     // ms.
	lowest, highest   float64 // nA.
}

// sparseCycle holds the cell down for long enough to open HCN and CaT, and then pushes it twice. The paper
// only draws its stimulus; it speaks of five or six spikes a window, and its HCN charge needs such long steps.
var sparseCycle = []stepKind{
	{shortest: 35, longest: 70, lowest: -6, highest: -3},
	{shortest: 6, longest: 12, lowest: 2, highest: 4},
	{shortest: 8, longest: 20, lowest: -1.5, highest: 0.5},
	{shortest: 4, longest: 8, lowest: 2, highest: 5},
}

// sparseSteps draws sparseCycle again and again, for the length of the protocol. Each step opens
// with a ramp and lasts whole ms, so its corners fall on even samples, where Simpson's rule is exact.
func sparseSteps(random *rand.Rand) recording.Stimulus {
	const (
		samples     = protocolLength/step + 1
		rampSamples = 0.2 / step
	)
	current := []float64{0}
	for k := 0; len(current) < samples; k++ {
		kind := sparseCycle[k%len(sparseCycle)]
		duration := kind.shortest + random.IntN(kind.longest-kind.shortest+1)
		level := kind.lowest + (kind.highest-kind.lowest)*random.Float64()
		previous := current[len(current)-1]
		for i := range int(math.Round(float64(duration) / step)) {
			risen := min(float64(i+1)/rampSamples, 1)
			current = append(current, previous+risen*(level-previous))
		}
	}
	return recording.Stimulus{Step: step, Unit: recording.Nanoampere, Current: current[:samples]}
}

// fewestSpikes is what Sec. III A 2 asks of a window that is to identify the model.
const fewestSpikes = 5

// informativeSteps draws sparse steps until they suit the paper's protocol. No fit has a say in that.
func informativeSteps(seed uint64) (recording.Stimulus, error) {
	random := rand.New(rand.NewPCG(seed, 0))
	for {
		drive := sparseSteps(random)
		opening := drive
		opening.Current = drive.Current[:(WindowLength+narrowSpan)/step+1]
		data, err := Warmed.record(context.Background(), opening)
		if err != nil || isInformative(spike.Crossings(data.Voltage, step, spikeThreshold)) {
			return drive, err
		}
	}
}

// isInformative reports whether every ω window holds enough of the spikes, whose times are in ms, and all share one.
func isInformative(spikes []float64) bool {
	for from := 0.0; from <= narrowSpan; from += NarrowShift {
		held := each.Where(spikes, func(t float64) bool { return from < t && t < from+WindowLength })
		if len(held) < fewestSpikes {
			return false
		}
	}
	_, shareOne := chooseStarred(spikes)
	return shareOne
}
