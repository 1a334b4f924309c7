package dic

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	"neurofit/lib/neuron/population"
	"neurofit/lib/spike"
)

// Comparison is a posterior predictive check: how a population fires without
// input, beside the firing that it should reproduce.
type Comparison struct {
	Class     spike.Class // The class that the population should have.
	SameClass float64     // Share of the neurons that have it.
	Counts    [spike.Bursting + 1]int
	Rows      []ComparedDescriptor // One per descriptor of Class.
	Note      string               // Why Class is not that of the train as measured; usually empty.
	Irregular bool                 // The input has no rhythm, so Rows compares mean rates alone.
	TooFew    bool                 // The input has too few spikes, or bursts, to judge a match.
}

// ComparedDescriptor holds one descriptor of the input, and its spread over the
// neurons of the same class. A value that could not be measured is NaN.
type ComparedDescriptor struct {
	Descriptor        spike.Descriptor
	Input             float64
	Median, Low, High float64 // Low and High are the 5th and 95th percentiles.
}

// Error returns the median's distance from the input, as a share of the input.
func (c ComparedDescriptor) Error() float64 { return math.Abs(c.Median-c.Input) / c.Input }

// Compare sets the firing of simulated neurons beside that of an input.
func Compare(input spike.Firing, responses []population.Response) Comparison {
	c := Comparison{Class: input.Class}
	var values [spike.NumDescriptors][]float64
	for _, response := range responses {
		firing := spike.Describe(response.Spikes)
		c.Counts[firing.Class]++
		for _, d := range firing.Class.Descriptors() {
			if !math.IsNaN(firing.Values[d]) {
				values[d] = append(values[d], firing.Values[d])
			}
		}
	}
	c.SameClass = float64(c.Counts[c.Class]) / float64(len(responses))
	for _, d := range c.Class.Descriptors() {
		c.Rows = append(c.Rows, compareDescriptor(d, input.Values[d], values[d]))
	}
	return c
}

func compareDescriptor(d spike.Descriptor, input float64, values []float64) ComparedDescriptor {
	row := ComparedDescriptor{
		Descriptor: d,
		Input:      input,
		Median:     num.Median(values),
		Low:        math.NaN(),
		High:       math.NaN(),
	}
	if len(values) > 0 {
		slices.Sort(values)
		row.Low = stat.Quantile(0.05, stat.Empirical, values, nil)
		row.High = stat.Quantile(0.95, stat.Empirical, values, nil)
	}
	return row
}

// Simulate runs the population under a protocol, such as Family.Protocol(), and
// compares it with its train.
//
// By the rule of package spike any irregular train is a bursting one. When the
// network reads such a train as a spiking neuron under noise, the comparison is
// with that: the neurons should spike at the train's mean rate. Of any other
// train without a rhythm, the mean rate alone is compared.
func (p *Population) Simulate(
	ctx context.Context, protocol population.Protocol,
) ([]population.Response, Comparison, error) {
	responses, err := population.Simulate(ctx, p.Family.Model, p.Conductances, protocol)
	if err != nil {
		return nil, Comparison{}, err
	}
	times := p.Train.Times
	input, note := spike.Describe(times), ""
	if input.Class == spike.Bursting && p.Posterior.Firing.Class == spike.Spiking {
		input = spike.Firing{Class: spike.Spiking}
		input.Values[spike.SpikingRate] = spike.MeanRate(times)
		note = fmt.Sprintf("the train is irregular (CV %.2f), but the network reads it as a spiking neuron under noise",
			spike.Variation(times))
	}
	c := Compare(input, responses)
	c.Note = note
	c.Irregular = spike.Irregular(times)
	c.TooFew = tooFewToTell(times)
	if c.Irregular && c.Class == spike.Bursting {
		rates := make([]float64, len(responses))
		for i, response := range responses {
			rates[i] = spike.MeanRate(response.Spikes)
		}
		c.Rows = []ComparedDescriptor{compareDescriptor(spike.SpikingRate, spike.MeanRate(times), rates)}
	}
	return responses, c, nil
}

// Summary says in one sentence how many neurons fire in the input's class, and whether they are like it.
func (c Comparison) Summary() string {
	counts := fmt.Sprintf("%d spiking, %d bursting, %d silent",
		c.Counts[spike.Spiking], c.Counts[spike.Bursting], c.Counts[spike.Silent])
	switch {
	case c.TooFew:
		return fmt.Sprintf("the input has too few spikes to tell whether the neurons fire like it (%s)", counts)
	case c.Irregular:
		return fmt.Sprintf("the input is irregular, and the neurons are not (%s)", counts)
	case c.Warning() != "":
		return fmt.Sprintf("%.0f%% of the neurons are %v (%s), and the population does not fire like the input",
			100*c.SameClass, c.Class, counts)
	}
	return fmt.Sprintf("%.0f%% of the neurons are %v, as the input is (%s)", 100*c.SameClass, c.Class, counts)
}

// Table returns the descriptors as text, under a row of column names.
func (c Comparison) Table() [][]string {
	number := func(x float64) string {
		if math.IsNaN(x) {
			return "n/a"
		}
		return brief(x)
	}
	table := [][]string{{"descriptor", "input", "median", "5th to 95th percentile", "difference"}}
	for _, row := range c.Rows {
		spread, difference := "n/a", "n/a"
		if !math.IsNaN(row.Median) {
			spread = number(row.Low) + " to " + number(row.High)
		}
		if !math.IsNaN(row.Error()) {
			difference = fmt.Sprintf("%+.1f%%", 100*(row.Median/row.Input-1))
		}
		input, median := number(row.Input), number(row.Median)
		table = append(table, []string{row.Descriptor.Label(), input, median, spread, difference})
	}
	return table
}
