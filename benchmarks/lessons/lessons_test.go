// Package lessons times the lessons' cells as a student meets them.
package lessons

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// run returns the seconds that a lesson takes, and those of its slowest cell.
func run(b *testing.B, name string) (whole, slowest float64) {
	command := exec.CommandContext(b.Context(), "python3", "-B", "tools/course/solutions.py", name)
	command.Dir = "../.."
	output, err := command.CombinedOutput()
	if err == nil {
		_, err = fmt.Sscanf(string(output), name+" took %f s, and its slowest cell %f s", &whole, &slowest)
	}
	if err != nil {
		b.Fatalf("%s: %v\n%s", name, err, output)
	}
	return whole, slowest
}

func BenchmarkLessonsTwoCores(b *testing.B) {
	compile := exec.CommandContext(b.Context(), "go", "build", "neurofit/reproduce/course/...")
	compile.Env = append(compile.Environ(), "CGO_ENABLED=0") // As in the kernel.
	if output, err := compile.CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	notebooks, _ := filepath.Glob("../../notebooks/lessons/*.ipynb")
	var slowestLesson, slowestCell float64
	for _, notebook := range notebooks {
		whole, slowest := run(b, strings.TrimSuffix(filepath.Base(notebook), ".ipynb"))
		slowestLesson, slowestCell = max(slowestLesson, whole), max(slowestCell, slowest)
	}
	b.ReportMetric(slowestLesson, "slowest-lesson-s")
	b.ReportMetric(slowestCell, "slowest-cell-s")
}
