package main

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/spf13/pflag"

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
	flags.StringVar(&f.probability, "probability", "",
		"also write the firing probability in each ms to this CSV `file` (iaf)")
	flags.IntVar(&f.count, "trials", 500, "how many trials those are from")
}

func (f trialFlags) wanted() bool { return f.spikes != "" || f.probability != "" }

// trials holds the spike times of each random trial of one sweep, in ms from its start.
type trials [][]float64

// sample returns the trials of each sweep, if they are wanted.
func (f predictFlags) sample(ctx context.Context, fitted *method.Model, sweeps []recording.Circuit) ([]trials, error) {
	if !f.trials.wanted() {
		return nil, nil
	}
	var all []trials
	for _, sweep := range sweeps {
		history := f.historyOf(sweep)[0]
		sampled, err := fitted.Sample(ctx, history, sweep[0].Stimulus(), f.trials.count)
		if err != nil {
			return nil, err
		}
		all = append(all, sampled)
	}
	return all, nil
}

// outputs returns the two tables. Their writers check no errors: the file's buffer keeps one until it is flushed.
func (f trialFlags) outputs(sweeps []recording.Circuit, all []trials) []output {
	spikes := func(w io.Writer) error {
		fmt.Fprintln(w, "sweep,trial,spike_time_ms")
		for k, sweep := range sweeps {
			for trial, times := range all[k] {
				for _, time := range times {
					fmt.Fprintf(w, "%d,%d,%.10g\n", k, trial, sweep[0].Start+time)
				}
			}
		}
		return nil
	}
	probability := func(w io.Writer) error {
		fmt.Fprintln(w, "sweep,time_ms,probability")
		for k, sweep := range sweeps {
			for ms, share := range all[k].firingProbability(sweep[0].Duration()) {
				fmt.Fprintf(w, "%d,%.10g,%.6g\n", k, sweep[0].Start+float64(ms), share)
			}
		}
		return nil
	}
	return []output{
		{path: f.spikes, kind: filekind.Trials, fill: spikes},
		{path: f.probability, kind: filekind.Probability, fill: probability},
	}
}

// firingProbability returns the share of the trials that fire in each millisecond of a duration.
func (t trials) firingProbability(duration float64) []float64 {
	shares := make([]float64, int(math.Ceil(duration)))
	for _, times := range t {
		for _, time := range times {
			shares[min(int(time), len(shares)-1)]++
		}
	}
	for ms := range shares {
		shares[ms] /= float64(len(t))
	}
	return shares
}
