package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"neurofit/internal/shell"
	"neurofit/lib/compare"
)

// arguments returns the words with which `fit` and `predict` read the data as this comparison did.
func (f *compareFlags) arguments(cmd *cobra.Command, paths []string) compare.Arguments {
	reading := readingWords(cmd.Flags())
	train := slices.Concat(fileWords(paths, f.train.currents), reading)
	if len(f.tests) == 0 { // The test is a part of the training files.
		test := slices.Concat(f.train.firstRecording(paths), reading)
		return compare.Arguments{Train: train, Test: test, TrainHoldsTest: true}
	}
	test := f.testInput().firstRecording(f.tests)
	test = append(test, readingWords(cmd.Flags(), "sweep", "window")...)
	for _, name := range []string{"sweep", "window", "levels"} { // The last --levels counts.
		if flag := cmd.Flags().Lookup("test-" + name); flag.Changed {
			test = append(test, fmt.Sprintf("--%s=%s", name, flag.Value))
		}
	}
	return compare.Arguments{Train: train, Test: test}
}

// fileWords names some recordings, and the files of their currents.
func fileWords(paths, currents []string) (words []string) {
	for _, path := range paths {
		words = append(words, shell.Path(path))
	}
	for _, current := range currents {
		words = append(words, "--current", current)
	}
	return words
}

// firstRecording is fileWords for one recording, which is what `predict` takes. Its channels may be a file each.
func (f *inputFlags) firstRecording(paths []string) []string {
	if f.areOneRecording(paths) {
		return fileWords(paths, nil)
	}
	return fileWords(paths[:1], f.currents[:min(len(f.currents), 1)])
}

// readingWords returns the flags of inputFlags that were given, without --current and those that are left out.
func readingWords(given *pflag.FlagSet, leftOut ...string) (words []string) {
	reading := new(pflag.FlagSet)
	new(inputFlags).registerForModel(reading)
	given.Visit(func(flag *pflag.Flag) {
		if reading.Lookup(flag.Name) != nil && flag.Name != "current" && !slices.Contains(leftOut, flag.Name) {
			words = append(words, fmt.Sprintf("--%s=%s", flag.Name, flag.Value))
		}
	})
	return words
}
