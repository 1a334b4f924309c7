package method

import (
	"fmt"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
)

// holdOutSteps holds out every third level of a family of steps, counting down from the second strongest.
// The strongest and the weakest always train, so that no forecast has to extrapolate.
func (c *contest) holdOutSteps() {
	for k, level := range protocol.Levels(c.all) {
		stronger := level.Of - 1 - level.Rank // How many levels lie above this one.
		if stronger%3 == 1 && level.Rank > 0 {
			c.heldOut = append(c.heldOut, c.all[k])
		} else {
			c.train = append(c.train, c.all[k])
		}
	}
	c.heldOutText = fmt.Sprintf("%d sweep(s) with %d spikes", len(c.heldOut), c.countSpikes(c.heldOut))
}

// holdOutQuarter holds out the latest quarter that has from a seventh to a half of the spikes, or else the first.
// It is the same quarter of every sweep: sweeps may repeat one stimulus, and the test must be new to the fit.
func (c *contest) holdOutQuarter() {
	total := c.countSpikes(c.all)
	for quarter, name := range slices.Backward([]string{"first", "second", "third", "last"}) {
		c.train, c.heldOut = cutOutQuarter(c.all, quarter)
		held := c.countSpikes(c.heldOut)
		c.heldOutText = fmt.Sprintf("the %s quarter, with %d spikes", name, held)
		if 7*held >= total && 2*held <= total {
			return
		}
	}
}

// cutOutQuarter returns one quarter of each sweep, counted from 0, and the pieces that remain.
// A short sweep remains whole.
func cutOutQuarter(sweeps []recording.Recording, quarter int) (rest, quarters []recording.Recording) {
	const shortest, fewestSamples = 400, 16 // The duration is in ms.
	for _, sweep := range sweeps {
		n := sweep.Len()
		if sweep.Duration() < shortest || n < fewestSamples {
			rest = append(rest, sweep)
			continue
		}
		from, to := quarter*n/4, (quarter+1)*n/4
		quarters = append(quarters, sweep.Slice(from, to))
		if from > 0 {
			rest = append(rest, sweep.Slice(0, from))
		}
		if to < n {
			rest = append(rest, sweep.Slice(to, n))
		}
	}
	return rest, quarters
}
