// Package arm estimates what NEON gains, where no ARM processor is at hand, by counting the instructions that QEMU runs.
package arm

import (
	"bufio"
	"cmp"
	"debug/elf"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func BenchmarkInstructions(b *testing.B) {
	for folder, kernels := range map[string]map[string]string{
		"internal/vec":       {"product": "SmallProduct/48", "gaussian": "Radial/GaussianSum", "exp": "Elementwise/Exp", "tanh": "Elementwise/Tanh"},
		"rmm/internal/lanes": {"layer": "Layer/ProductTanh", "outer": "Layer/Outer"},
		"neuron/population":  {"stg": "Steps/STG", "described": "Steps/Described"},
	} {
		program := filepath.Join(b.TempDir(), "kernels.test")
		build := exec.Command("go", "test", "-c", "-ldflags=", "-o", program, "neurofit/lib/"+folder) // With its symbols.
		build.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0")
		if output, err := build.CombinedOutput(); err != nil {
			b.Fatalf("%v\n%s", err, output)
		}
		for name, benchmark := range kernels {
			for _, level := range []string{"go", "neon"} {
				const few, more = 2, 6 // Calls. The difference leaves out what a run does once.
				pattern := benchmark + "/^" + level + "$"
				b.ReportMetric(float64(count(b, program, pattern, level, more)-count(b, program, pattern, level, few))/(more-few), name+"-"+level)
			}
		}
	}
}

// countedCode returns the ranges of addresses that hold our own functions and those of package math.
func countedCode(b *testing.B, program string) string {
	file, err := elf.Open(program)
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	symbols, err := file.Symbols()
	if err != nil {
		b.Fatal(err)
	}
	symbols = slices.DeleteFunc(symbols, func(s elf.Symbol) bool { return elf.ST_TYPE(s.Info) != elf.STT_FUNC || s.Size == 0 })
	slices.SortFunc(symbols, func(a, b elf.Symbol) int { return cmp.Compare(a.Value, b.Value) })
	var ranges []string
	var start uint64
	for _, s := range symbols {
		if counted := strings.HasPrefix(s.Name, "neurofit/") || strings.HasPrefix(s.Name, "math."); counted && start == 0 {
			start = s.Value
		} else if !counted && start != 0 {
			ranges, start = append(ranges, fmt.Sprintf("%#x..%#x", start, s.Value-1)), 0
		}
	}
	return strings.Join(ranges, ",")
}

// count adds up the blocks that QEMU logs as it runs them.
func count(b *testing.B, program, pattern, level string, calls int) (instructions int) {
	qemu := exec.Command("qemu-aarch64", "-d", "in_asm,exec,nochain", "-dfilter", countedCode(b, program), program,
		"-test.run=^$", "-test.cpu=1", "-test.bench="+pattern, fmt.Sprintf("-test.benchtime=%dx", calls))
	qemu.Env = append(os.Environ(), "NEUROFIT_VECTOR="+level, "GOMAXPROCS=1", "GOGC=off", "GODEBUG=asyncpreemptoff=1")
	log, err := qemu.StderrPipe()
	if err != nil || qemu.Start() != nil {
		b.Fatal("cannot start qemu-aarch64 (Debian, Ubuntu: apt install qemu-user)")
	}
	sizes, block := map[string]int{}, ""
	for lines := bufio.NewScanner(log); lines.Scan(); {
		switch line := lines.Text(); {
		case strings.HasPrefix(line, "IN:"):
			block = ""
		case strings.HasPrefix(line, "0x"): // "0x0001f0a0:  d503201f  nop"
			if address, _, _ := strings.Cut(line[2:], ":"); block == "" {
				block = strings.TrimLeft(address, "0")
				sizes[block] = 0
			}
			sizes[block]++
		case strings.HasPrefix(line, "Trace"): // "Trace 0: 0x7f… [flags/address/…] symbol"
			instructions += sizes[strings.TrimLeft(strings.Split(line, "/")[1], "0")]
		}
	}
	if err := qemu.Wait(); err != nil || instructions == 0 {
		b.Fatalf("%s: %d instructions: %v", pattern, instructions, err)
	}
	return instructions
}
