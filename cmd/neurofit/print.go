package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"neurofit/lib/model"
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

// newTable returns a writer that aligns the columns between tabs when it is flushed.
func newTable(out io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(out, 0, 0, 2, ' ', 0) }

func printFacts(out io.Writer, facts []model.Fact) {
	var rows [][]string
	for _, f := range facts {
		rows = append(rows, []string{f.Name, f.Value})
	}
	printRows(out, rows)
}

func printRows(out io.Writer, rows [][]string) {
	w := newTable(out)
	for _, row := range rows {
		fmt.Fprintln(w, strings.Join(row, "\t"))
	}
	_ = w.Flush() // run reports a failure of standard output.
}

// digits writes a number with so many significant digits.
func digits(x float64, count int) string { return strconv.FormatFloat(x, 'g', count, 64) }
