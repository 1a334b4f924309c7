package report

import (
	"cmp"
	"fmt"

	"neurofit/lib/dic/family"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/scale"
)

// What the settings of the figures share. None needs a network to be trained, and their upper limits keep a figure
// within a few minutes on two cores.

// Recipe chooses between the networks that ship with the library.
type Recipe string

// The recipes.
const (
	PaperRecipe Recipe = "paper" // Learnt from noisy, augmented trains alone.
	OurRecipe   Recipe = "ours"  // The built-in network, which also learnt from clean ones.
)

func (r Recipe) check() error {
	if r != PaperRecipe && r != OurRecipe {
		return fmt.Errorf("the Recipe is %q; choose %q or %q", r, PaperRecipe, OurRecipe)
	}
	return nil
}

func (r Recipe) network(s scale.Scale, name string) dic.Network {
	if r == PaperRecipe {
		return dic.Judged(s, name)
	}
	return dic.Network{Family: name}
}

func inRange[T int | float64](name string, value, low, high T) error {
	if value >= low && value <= high { // NaN is neither.
		return nil
	}
	return fmt.Errorf("%s is %v; choose from %v to %v", name, value, low, high)
}

func checkNoise(deviation float64) error { return inRange("Noise", deviation, 0, 20) }

// inBox checks that a target lies in the family's box, outside which no network has learnt.
func inBox(name string, t family.Target, f family.Family) error {
	return cmp.Or(
		inRange(name+".Slow", t.Slow, f.Slow.Low, f.Slow.High),
		inRange(name+".UltraSlow", t.UltraSlow, f.UltraSlow.Low, f.UltraSlow.High),
	)
}

// checkTargets checks a list of STG targets that have a panel each.
func checkTargets(name string, targets []family.Target) error {
	err := inRange("the number of "+name, len(targets), 1, 6)
	for i, target := range targets {
		err = cmp.Or(err, inBox(fmt.Sprintf("%s[%d]", name, i), target, family.STG()))
	}
	return err
}

// TestSetSettings are those of Fig. 6 and of the calibration.
type TestSetSettings struct {
	Neurons int     // Each with a target of its own. DA keeps its smaller set unless this is changed.
	Noise   float64 // Deviation of the noisy current before filtering, µA/cm².
}

var testSetProtocol = TestSetSettings{Neurons: dic.TestNeurons.Standard, Noise: family.NoiseDeviation}

// Check names a value that cannot be used.
func (c TestSetSettings) Check() error {
	return cmp.Or(inRange("Neurons", c.Neurons, 60, 30_000), checkNoise(c.Noise))
}

func (c TestSetSettings) set(s scale.Scale, name string) dic.TestSet {
	set := dic.TestSetAt(s, name)
	set.Noise = c.Noise
	if c.Neurons != testSetProtocol.Neurons {
		set.Targets = c.Neurons
	}
	return set
}

// test returns a network's test on those neurons. If their number is changed, it reads them all.
func (c TestSetSettings) test(s scale.Scale, n dic.Network, view dic.View) dic.Test {
	t := n.On(s, view)
	t.Set = c.set(s, n.Family)
	if c.Neurons != testSetProtocol.Neurons {
		t.Trains = c.Neurons
	}
	return t
}
