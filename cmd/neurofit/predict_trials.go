package main

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/spf13/pflag"

	"neurofit/internal/atomicfile"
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

// write samples each sweep, of whose voltage only so many ms are read.
func (f trialFlags) write(ctx context.Context, m *method.Model, sweeps []recording.Circuit, history float64) error {
	trials := make([][][]float64, len(sweeps))
	for k, circuit := range sweeps {
		var err error
		if trials[k], err = m.Sample(ctx, historyOf(circuit[0], history), circuit[0].Stimulus(), f.count); err != nil {
			return err
		}
	}
	table := func(path, header string, rows func(w io.Writer, lead string, sweep recording.Recording, trials [][]float64)) error {
		if path == "" {
			return nil
		}
		return atomicfile.Write(path, func(w io.Writer) error {
			fmt.Fprintln(w, "sweep,"+header)
			for k := range sweeps {
				rows(w, fmt.Sprint(k, ","), sweeps[k][0], trials[k])
			}
			return nil // The buffer keeps an error until it is flushed.
		})
	}
	if err := table(f.spikes, "trial,spike_time_ms", writeSpikes); err != nil {
		return err
	}
	return table(f.probability, "time_ms,probability", writeProbability)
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
