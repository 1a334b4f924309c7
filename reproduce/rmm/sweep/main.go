// Command sweep runs the RMM paper's three sweeps and writes their scores, for
// `make sweep-rmm`. Stopped and started again, it goes on from the fits that it has stored.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"slices"

	"neurofit/internal/atomicfile"
	"neurofit/internal/machine"
	"neurofit/lib/progress"
	"neurofit/lib/rmm/accel"
	"neurofit/reproduce/internal/each"
	paper "neurofit/reproduce/rmm"
	"neurofit/reproduce/rmm/report"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

var (
	output = flag.String("o", "data/rmm/paper-scale.csv", "`file` for the scores")
	seeds  = flag.Int("seeds", 1, "how many seeds to run")
)

func main() {
	flag.Parse()
	if err := run(atomicfile.StopOnSignal()); err != nil {
		fmt.Fprintln(os.Stderr, "sweep-rmm:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context) error {
	study := paper.SimulatedStudy(scale.Paper)
	most := slices.Min(each.Of(report.Swept(), study.Repeats))
	if *seeds < 1 || *seeds > most {
		return fmt.Errorf("SEEDS is %d; give 1 to %d", *seeds, most)
	}
	jobs := slices.DeleteFunc(study.Jobs(), func(j paper.Job) bool {
		return j.Repeat >= *seeds || !slices.Contains(report.Swept(), j.Variant)
	})
	display := progress.NewDisplay(os.Stderr)
	defer display.Clear()
	ctx = store.WithProgress(ctx, display.Report)
	fits, err := paper.FitsOf(paper.WithBackends(ctx, accel.Choose), jobs)
	if err != nil {
		return err
	}
	tested, err := report.Test(ctx, fits)
	if err != nil {
		return err
	}
	origin, err := describeOrigin(report.Devices(tested))
	if err != nil {
		return err
	}
	return atomicfile.Write(*output, report.Curves(tested, origin).WriteCSV)
}

func describeOrigin(device string) (report.Origin, error) {
	origin := report.Origin{
		Commit:    machine.Commit(),
		Command:   fmt.Sprint("make sweep-rmm SEEDS=", *seeds),
		Processor: machine.Describe() + "; trained on " + device,
	}
	draws, err := seed.FromEnvironment()
	if draws != seed.Committed {
		origin.Command += " SEED=" + string(draws)
	}
	return origin, err
}
