package main

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"
)

// watchedWriter remembers its first error, so that a result which did not reach standard output fails the command.
type watchedWriter struct {
	io.Writer
	err error
}

func (w *watchedWriter) Write(content []byte) (n int, _ error) {
	if w.err == nil {
		n, w.err = w.Writer.Write(content)
	}
	return n, w.err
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
