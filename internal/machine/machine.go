// Package machine describes the computer on which a time was measured.
package machine

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"

	"golang.org/x/sys/cpu"
)

// Describe returns the processor, its usable cores and widest vector
// instructions, and the system, as in "AMD EPYC, 2 cores, AVX2, linux/amd64".
func Describe() string {
	vector := "no vector kernels"
	switch {
	case cpu.X86.HasAVX512F:
		vector = "AVX-512"
	case cpu.X86.HasAVX2:
		vector = "AVX2"
	case runtime.GOARCH == "arm64":
		vector = "NEON"
	}
	system := runtime.GOOS + "/" + runtime.GOARCH
	return fmt.Sprintf("%s, %d cores, %s, %s", processor(), runtime.GOMAXPROCS(0), vector, system)
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // Linux only.
	if match := regexp.MustCompile(`(?m)^model name\s*:\s*(.+)$`).FindSubmatch(info); match != nil {
		return string(match[1])
	}
	if name, err := exec.Command("sysctl", "-n", "machdep.cpu.brand_string").Output(); err == nil {
		return strings.TrimSpace(string(name))
	}
	return "unknown processor"
}
