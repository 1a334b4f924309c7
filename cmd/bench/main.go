// Command bench runs the benchmarks named by its arguments, or all of them,
// beside their peers, and rewrites docs/performance.md. Run it through
// `make bench`; benchmarks/README.md describes the files that it reads.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"neurofit/internal/atomicfile"
	"neurofit/internal/machine"
	"neurofit/lib/device"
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
	lists, err := filepath.Glob("benchmarks/*/targets.csv")
	if err != nil {
		return err
	}
	var suites []string
	for _, list := range lists {
		suites = append(suites, filepath.Base(filepath.Dir(list)))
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
	page, err := performancePage("benchmarks", suites)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes("docs/performance.md", []byte(page))
}

// onOneCore confines a program to one processor where taskset can, because XLA
// starts a thread for each that it sees, whatever it is told.
func onOneCore(program string, args ...string) *exec.Cmd {
	if exec.Command("taskset", "-c", "0", "true").Run() != nil {
		return exec.Command(program, args...)
	}
	return exec.Command("taskset", append([]string{"-c", "0", program}, args...)...)
}

// runSuite runs each Go benchmark in dir in a process of its own, then each
// peer, and keeps their result lines in results.txt.
func runSuite(dir, python string) error {
	scratch, err := os.MkdirTemp("", "neurofit-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	program := filepath.Join(scratch, "suite.test")
	if out, err := exec.Command("go", "test", "-c", "-o", program, "./"+dir).CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, out)
	}
	names, err := exec.Command(program, "-test.list", "^Benchmark").Output()
	if err != nil {
		return err
	}
	var commands []*exec.Cmd
	for name := range strings.FieldsSeq(string(names)) {
		threads, command := "1", onOneCore
		if strings.HasSuffix(name, "TwoCores") {
			threads, command = "2", exec.Command
		}
		cmd := command(program, "-test.run=^$", "-test.bench=^"+name+"$", "-test.cpu="+threads, "-test.timeout=1h")
		cmd.Dir = dir
		commands = append(commands, cmd)
	}
	peers, _ := filepath.Glob(filepath.Join(dir, "peer*.py"))
	for _, peer := range peers {
		commands = append(commands, onOneCore(python, peer))
	}

	var output bytes.Buffer
	for _, cmd := range commands {
		cmd.Env = append(cmd.Environ(), "NEUROFIT_BENCH_DIR="+scratch, "PYTHONPATH=benchmarks",
			"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1")
		cmd.Stdout, cmd.Stderr = io.MultiWriter(os.Stdout, &output), os.Stderr
		if err := cmd.Run(); err != nil {
			return fmt.Errorf("%s: %w", cmd, err)
		}
	}
	results := fmt.Sprintf("machine: %s, %s kernels, %s, on %s\n",
		machine.Describe(), device.Kernels(), runtime.Version(), time.Now().UTC().Format(time.DateOnly))
	for line := range strings.Lines(output.String()) {
		if _, _, ok := parseResult(line); ok {
			results += strings.Join(strings.Fields(line), " ") + "\n"
		}
	}
	return atomicfile.WriteBytes(filepath.Join(dir, "results.txt"), []byte(results))
}
