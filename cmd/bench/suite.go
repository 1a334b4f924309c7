package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"neurofit/internal/atomicfile"
	"neurofit/internal/machine"
	"neurofit/lib/device"
)

// runSuite runs each Go benchmark in dir in a process of its own, then each
// peer, and keeps their result lines in results.txt.
func runSuite(dir, python string) error {
	scratch, err := os.MkdirTemp("", "neurofit-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)

	commands, err := goBenchmarks(dir, filepath.Join(scratch, "suite.test"))
	if err != nil {
		return err
	}
	peers, _ := filepath.Glob(filepath.Join(dir, "peer*.py"))
	for _, peer := range peers {
		commands = append(commands, onOneCore(python, peer))
	}

	var output bytes.Buffer
	for _, cmd := range commands {
		cmd.Env = append(cmd.Environ(), "NEUROFIT_BENCH_DIR="+scratch, "PYTHONPATH=benchmarks",
			"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1")
		cmd.Stdout = io.MultiWriter(os.Stdout, &output)
		cmd.Stderr = os.Stderr
		if err := cmd.Run(); err != nil {
			return fmt.Errorf("%s: %w", cmd, err)
		}
	}
	return writeResults(filepath.Join(dir, "results.txt"), output.String())
}

// goBenchmarks compiles the benchmarks of dir into a program, and returns a command for each.
func goBenchmarks(dir, program string) ([]*exec.Cmd, error) {
	if out, err := exec.Command("go", "test", "-c", "-o", program, "./"+dir).CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%w\n%s", err, out)
	}
	names, err := exec.Command(program, "-test.list", "^Benchmark").Output()
	if err != nil {
		return nil, err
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
	return commands, nil
}

// onOneCore confines a program to one processor where taskset can, because XLA
// starts a thread for each that it sees, whatever it is told.
func onOneCore(program string, args ...string) *exec.Cmd {
	if exec.Command("taskset", "-c", "0", "true").Run() != nil {
		return exec.Command(program, args...)
	}
	return exec.Command("taskset", append([]string{"-c", "0", program}, args...)...)
}

// writeResults keeps the result lines of what the benchmarks printed, under a line that names the machine.
func writeResults(path, output string) error {
	today := time.Now().UTC().Format(time.DateOnly)
	results := fmt.Sprintf("machine: %s, %s kernels, %s, on %s\n",
		machine.Describe(), device.Kernels(), runtime.Version(), today)
	for line := range strings.Lines(output) {
		if _, _, ok := parseResult(line); ok {
			results += strings.Join(strings.Fields(line), " ") + "\n"
		}
	}
	return atomicfile.WriteBytes(path, []byte(results))
}
