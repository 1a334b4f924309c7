// Command bench runs the benchmarks named by its arguments, or all of them,
// beside their peers, and rewrites docs/performance.md. Run it through
// `make bench`; benchmarks/README.md describes the files that it reads.
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"neurofit/internal/atomicfile"
)

func main() {
	python := flag.String("python", "python3", "the interpreter that has the peers' libraries")
	pageOnly := flag.Bool("page", false, "rewrite the page from the stored results, running nothing")
	flag.Parse()
	if err := run(*python, *pageOnly, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(python string, pageOnly bool, only []string) error {
	suites, err := foldersWith("benchmarks", "targets.csv")
	if err != nil {
		return err
	}
	if len(only) == 0 && !pageOnly {
		only = suites
	}
	for _, suite := range only {
		if !slices.Contains(suites, suite) {
			return fmt.Errorf("there are no benchmarks for %q; choose from %s", suite, strings.Join(suites, ", "))
		}
		if err := runSuite(filepath.Join("benchmarks", suite), python); err != nil {
			return fmt.Errorf("%s: %w", suite, err)
		}
	}
	page, err := performancePage("benchmarks")
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes("docs/performance.md", []byte(page))
}
