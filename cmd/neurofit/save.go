package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"neurofit/internal/atomicfile"
	"neurofit/internal/filekind"
)

func init() { addCommand(newSaveCommand) }

// newSaveCommand serves the Python package, so that its files are written by the same rules as the command's.
func newSaveCommand() *cobra.Command {
	var target string
	cmd := &cobra.Command{
		Use:    "save FILE -o OUT",
		Short:  "Copy a model or a population",
		Hidden: true,
		Args:   cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			content, err := os.ReadFile(args[0])
			if err != nil {
				return err
			}
			for _, kind := range []filekind.Kind{filekind.Model, filekind.Population} {
				if kind.Holds(args[0]) {
					return write(cmd, output{path: target, kind: kind, fill: atomicfile.Bytes(content)})
				}
			}
			return fmt.Errorf("%s is neither a model nor a population", args[0])
		},
	}
	outputFlag(cmd, &target, "`file` to write")
	return cmd
}
