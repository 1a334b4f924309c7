package main

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/spf13/pflag"

	"neurofit/internal/atomicfile"
	"neurofit/internal/filekind"
	"neurofit/lib/method"
	"neurofit/lib/recording"
)

const mostTrials = 10_000

// trialFlags are those of predict for a stochastic model.
type trialFlags struct {
	count               int
	spikes, probability string
}

func (f *trialFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.spikes, "sampled", "", "also write the spike times of random trials to this CSV `file` (iaf)")
	flags.StringVar(&f.probability, "probability", "", "also write the firing probability in each ms to this CSV `file` (iaf)")
	flags.IntVar(&f.count, "trials", 500, "how many trials those are from")
}

func (f trialFlags) wanted() bool { return f.spikes+f.probability != "" }

// sample returns the spike times of each sweep's trials, if they are wanted.
func (f trialFlags) sample(ctx context.Context, m *method.Model, sweeps []recording.Circuit, historyOf func(recording.Circuit) [][]float64) ([][][]float64, error) {
	if !f.wanted() {
		return nil, nil
	}
	trials := make([][][]float64, len(sweeps))
	for k, circuit := range sweeps {
		var err error
		if trials[k], err = m.Sample(ctx, historyOf(circuit)[0], circuit[0].Stimulus(), f.count); err != nil {
			return nil, err
		}
	}
	return trials, nil
}

func (f trialFlags) outputs(sweeps []recording.Circuit, trials [][][]float64) []output {
	table := func(header string, rows func(io.Writer, string, recording.Recording, [][]float64)) atomicfile.Fill {
		return func(w io.Writer) error {
			fmt.Fprintln(w, "sweep,"+header)
			for k := range sweeps {
				rows(w, fmt.Sprint(k, ","), sweeps[k][0], trials[k])
			}
			return nil // The buffer keeps an error until it is flushed.
		}
	}
	return []output{
		{f.spikes, filekind.Trials, table("trial,spike_time_ms", writeSpikes)},
		{f.probability, filekind.Probability, table("time_ms,probability", writeProbability)},
	}
}

func writeSpikes(w io.Writer, lead string, sweep recording.Recording, trials [][]float64) {
	for trial, times := range trials {
		for _, time := range times {
			fmt.Fprintf(w, "%s%d,%.10g\n", lead, trial, sweep.Start+time)
		}
	}
}

// writeProbability gives the share of the trials that fire in the millisecond from each time.
func writeProbability(w io.Writer, lead string, sweep recording.Recording, trials [][]float64) {
	counts := make([]int, int(math.Ceil(sweep.Duration())))
	for _, times := range trials {
		for _, time := range times {
			counts[min(int(time), len(counts)-1)]++
		}
	}
	for ms, count := range counts {
		fmt.Fprintf(w, "%s%.10g,%.6g\n", lead, sweep.Start+float64(ms), float64(count)/float64(len(trials)))
	}
}
