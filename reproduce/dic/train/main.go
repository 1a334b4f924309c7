// Command train trains the networks of package dic, or those that its arguments
// name, for `make train-dic`. Stopped and started again, it goes on from its
// datasets and checkpoints.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"neurofit/internal/atomicfile"
	"neurofit/lib/dic"
	"neurofit/lib/dic/training"
	"neurofit/lib/progress"
	experiments "neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
)

var (
	folder = flag.String("o", "build/dic", "`folder` for the networks")
	trials = flag.Int("search", 0,
		"first try this many random settings for STG, each on a twentieth of the draws, and use the best")
)

func main() {
	flag.Parse()
	if err := trainAll(atomicfile.StopOnSignal()); err != nil {
		fmt.Fprintln(os.Stderr, "train-dic:", err)
		os.Exit(1)
	}
}

func trainAll(ctx context.Context) error {
	s, err := scale.FromEnvironment()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(*folder, 0o777); err != nil {
		return err
	}
	recipes := experiments.Recipes(s)
	names := each.Of(recipes, func(r experiments.Recipe) string { return r.Name })
	for _, name := range flag.Args() {
		if !slices.Contains(names, name) {
			return fmt.Errorf("there is no network %q at this scale; choose from %s", name, strings.Join(names, ", "))
		}
	}
	for _, recipe := range recipes {
		if flag.NArg() > 0 && !slices.Contains(flag.Args(), recipe.Name) {
			continue
		}
		recipe.Settings.Command = command(s)
		if err := train(ctx, recipe); err != nil {
			return fmt.Errorf("%s: %w", recipe.Name, err)
		}
	}
	return nil
}

func path(name string) string { return filepath.Join(*folder, name+".json") }

// command returns the make command that asks for this run.
func command(s scale.Scale) string {
	text := "make train-dic"
	if s != scale.Standard {
		text += " SCALE=" + string(s)
	}
	if *trials > 0 {
		text += fmt.Sprint(" SEARCH=", *trials)
	}
	return text
}

func train(ctx context.Context, recipe experiments.Recipe) (err error) {
	var base *dic.Model
	if recipe.Transfer {
		if base, err = dic.Load(path(recipe.Base())); err != nil {
			return fmt.Errorf("%w; train %s first", err, recipe.Base())
		}
	}
	display := progress.NewDisplay(os.Stderr)
	defer display.Clear()
	recipe.Settings.Progress = display.Report
	f, rows, heldOut, err := recipe.Rows(ctx, display.Report)
	if err != nil {
		return err
	}
	if recipe.Name == "stg" && *trials > 0 {
		brief := recipe.Settings
		brief.Draws, brief.Cycles = brief.Draws/20, 1
		ranked, err := training.Search(ctx, f, rows, heldOut, brief, *trials)
		if err != nil {
			return err
		}
		best := ranked[0].Settings
		best.Draws, best.Cycles = recipe.Settings.Draws, recipe.Settings.Cycles
		recipe.Settings = best
	}
	m, err := recipe.Train(ctx, f, rows, heldOut, base)
	if err != nil {
		return err
	}
	if err := m.Save(path(recipe.Name)); err != nil {
		return err
	}
	loss, err := training.Validate(m, heldOut)
	if err != nil {
		return err
	}
	display.Clear()
	p := m.Provenance()
	fmt.Printf("%s: %d of %d parameters trained on %d neurons, on %s; held-out loss %.3f nats\n",
		path(recipe.Name), p.Trained, p.Parameters, p.Neurons, p.Device, loss)
	return nil
}
