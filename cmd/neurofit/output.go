package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"neurofit/lib/recording/recfile"

	"github.com/spf13/cobra"
)

// outputFlag adds the required -o flag.
func outputFlag(cmd *cobra.Command, path *string, usage string) {
	cmd.Flags().StringVarP(path, "output", "o", "", usage)
	cobra.CheckErr(cmd.MarkFlagRequired("output"))
}

// checkOutput refuses, before any long work, an output that cannot be written
// or that would replace one of the inputs.
func checkOutput(path string, inputs ...string) error {
	if path == "" {
		return usageErrorf("the output needs a file name")
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s; create it first", path, filepath.Dir(path))
	}
	if existing, err := os.Stat(path); err == nil {
		if existing.IsDir() {
			return fmt.Errorf("cannot write %s: it is a folder; name a file in it", path)
		}
		var files []string
		for _, input := range inputs {
			files = append(files, recfile.Files(input)...)
		}
		for _, input := range files {
			if source, err := os.Stat(input); err == nil && os.SameFile(source, existing) {
				return fmt.Errorf("writing %s would overwrite an input; choose another name", path)
			}
		}
	}
	return nil
}

func warn(cmd *cobra.Command, warnings ...string) {
	for _, warning := range warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
	}
}

func printJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
