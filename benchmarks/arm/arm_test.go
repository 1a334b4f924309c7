// Package arm estimates what NEON gains, where no ARM processor is at hand,
// by counting the instructions that QEMU runs.
package arm

import (
	"bufio"
	"cmp"
	"debug/elf"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// kernels gives, for each package, the names that targets.csv uses and the package's benchmarks that they stand for.
var kernels = map[string]map[string]string{
	"neurofit/lib/internal/numeric/vec": {
		"product":  "SmallProduct/48",
		"gaussian": "Radial/GaussianSum",
		"exp":      "Elementwise/Exp",
		"tanh":     "Elementwise/Tanh",
	},
	"neurofit/lib/rmm/internal/lanes": {
		"layer": "Layer/ProductTanh",
		"outer": "Layer/Outer",
	},
	"neurofit/lib/neuron/population": {
		"stg":       "Steps/STG",
		"described": "Steps/Described",
	},
}

// BenchmarkInstructions reports the instructions of one call of each kernel, in plain Go and in NEON.
func BenchmarkInstructions(b *testing.B) {
	// The difference between two runs leaves out what a run does only once.
	const fewCalls, moreCalls = 2, 6
	for importPath, benchmarks := range kernels {
		program := crossCompile(b, importPath)
		for name, benchmark := range benchmarks {
			for _, level := range []string{"go", "neon"} {
				more := emulate(b, program, benchmark, level, moreCalls)
				few := emulate(b, program, benchmark, level, fewCalls)
				b.ReportMetric(float64(more-few)/(moreCalls-fewCalls), name+"-"+level)
			}
		}
	}
}

// crossCompile builds a package's tests for arm64, and returns the program's path.
func crossCompile(b *testing.B, importPath string) string {
	const keepSymbols = "-ldflags="
	program := filepath.Join(b.TempDir(), "kernels.test")
	build := exec.Command("go", "test", "-c", keepSymbols, "-o", program, importPath)
	build.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	return program
}

// functions returns a program's functions, in the order of their addresses.
func functions(b *testing.B, program string) []elf.Symbol {
	file, err := elf.Open(program)
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	symbols, err := file.Symbols()
	if err != nil {
		b.Fatal(err)
	}
	symbols = slices.DeleteFunc(symbols, func(s elf.Symbol) bool {
		return elf.ST_TYPE(s.Info) != elf.STT_FUNC || s.Size == 0
	})
	slices.SortFunc(symbols, func(a, b elf.Symbol) int { return cmp.Compare(a.Value, b.Value) })
	return symbols
}

// countedCode returns the ranges of addresses that hold our own functions and those of package math.
func countedCode(b *testing.B, program string) string {
	var ranges []string
	var start uint64 // Of the open range; 0 between ranges.
	for _, function := range functions(b, program) {
		counted := strings.HasPrefix(function.Name, "neurofit/") || strings.HasPrefix(function.Name, "math.")
		switch {
		case counted && start == 0:
			start = function.Value
		case !counted && start != 0:
			ranges = append(ranges, fmt.Sprintf("%#x..%#x", start, function.Value-1))
			start = 0
		}
	}
	return strings.Join(ranges, ",")
}

// emulate returns the instructions that some calls of a benchmark take at a level of vector code.
func emulate(b *testing.B, program, benchmark, level string, calls int) int {
	pattern := benchmark + "/^" + level + "$"
	qemu := exec.Command("qemu-aarch64", "-d", "in_asm,exec,nochain", "-dfilter", countedCode(b, program), program,
		"-test.run=^$", "-test.cpu=1", "-test.bench="+pattern, fmt.Sprintf("-test.benchtime=%dx", calls))
	qemu.Env = append(os.Environ(), "NEUROFIT_VECTOR="+level, "GOMAXPROCS=1", "GOGC=off", "GODEBUG=asyncpreemptoff=1")
	log, err := qemu.StderrPipe()
	if err != nil || qemu.Start() != nil {
		b.Fatal("cannot start qemu-aarch64 (Debian, Ubuntu: apt install qemu-user)")
	}
	instructions := countInstructions(log)
	if err := qemu.Wait(); err != nil || instructions == 0 {
		b.Fatalf("%s: %d instructions: %v", pattern, instructions, err)
	}
	return instructions
}

// countInstructions reads QEMU's log. That lists a block's instructions once, under "IN:",
// and then has a line "Trace" for each time that the block runs.
func countInstructions(log io.Reader) (instructions int) {
	sizes := map[string]int{} // Of the blocks, by the address at which they begin.
	block := ""               // The address of the one that is being listed.
	lines := bufio.NewScanner(log)
	for lines.Scan() {
		line := lines.Text()
		switch {
		case strings.HasPrefix(line, "IN:"):
			block = ""
		case strings.HasPrefix(line, "0x"): // "0x0001f0a0:  d503201f  nop"
			if block == "" {
				address, _, _ := strings.Cut(line[2:], ":")
				block = strings.TrimLeft(address, "0")
				sizes[block] = 0
			}
			sizes[block]++
		case strings.HasPrefix(line, "Trace"): // "Trace 0: 0x7f… [flags/address/…] symbol"
			address := strings.Split(line, "/")[1]
			instructions += sizes[strings.TrimLeft(address, "0")]
		}
	}
	return instructions
}

// The benchmark is seldom run, so this notices a package that has moved.
func TestTheKernelsPackagesExist(t *testing.T) {
	for importPath := range kernels {
		folder := filepath.Join("../..", strings.TrimPrefix(importPath, "neurofit/"))
		if tests, _ := filepath.Glob(filepath.Join(folder, "*_test.go")); len(tests) == 0 {
			t.Errorf("there are no benchmarks in %s", importPath)
		}
	}
}
