// Package simd chooses the vector instructions that the kernels use.
package simd

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Level is a set of vector instructions. Each level includes those below it.
type Level int

// The levels, from slowest to fastest.
const (
	Go     Level = iota // Plain Go, on any processor.
	Vector              // 256 bits with fused multiply-add: AVX2, or pairs of NEON registers on arm64.
	AVX512              // 512-bit vectors: the F, DQ and VL extensions.
)

// Variable names the environment variable that lowers the level.
const Variable = "NEUROFIT_VECTOR"

// String returns the level's name as Variable spells it.
func (l Level) String() string {
	if l == Vector && runtime.GOARCH == "arm64" {
		return "neon"
	}
	return [...]string{"go", "avx2", "avx512"}[l]
}

// Supported returns the highest level that this machine can run.
func Supported() Level {
	switch x86 := &cpu.X86; {
	case runtime.GOARCH == "arm64": // Go itself needs NEON there.
		return Vector
	case !x86.HasAVX2 || !x86.HasFMA:
		return Go
	case !x86.HasAVX512F || !x86.HasAVX512DQ || !x86.HasAVX512VL:
		return Vector
	default:
		return AVX512
	}
}

// Allowed returns the supported level, lowered to the one named by Variable.
func Allowed() Level { return allowed }

var allowed = fromEnvironment()

func fromEnvironment() Level {
	level, err := lower(Supported(), os.Getenv(Variable))
	if err != nil {
		fmt.Fprintln(os.Stderr, "warning:", err)
	}
	return level
}

// lower caps supported at the named level. An empty name sets no cap.
func lower(supported Level, name string) (Level, error) {
	name = strings.TrimSpace(name)
	if name == "" {
		return supported, nil
	}
	levels := map[string]Level{"go": Go, "avx2": Vector, "neon": Vector, "avx512": AVX512}
	if level, known := levels[strings.ToLower(name)]; known {
		return min(level, supported), nil
	}
	return supported, fmt.Errorf("%s=%q is ignored: use go, neon, avx2 or avx512", Variable, name)
}

// Aligned returns n zeros that start on a cache line.
func Aligned[T float32 | float64](n int) []T {
	const line = 64 // Bytes.
	spare := make([]T, n+line/4)
	skip := int(-uintptr(unsafe.Pointer(&spare[0])) % line / unsafe.Sizeof(spare[0]))
	return spare[skip : skip+n : skip+n]
}

// Groups views the start of values as n arrays A of its own element, so that a loop over them checks no bounds.
func Groups[A [2]float64 | [3]float64](values []float64, n int) []A {
	var group A
	return unsafe.Slice((*A)(unsafe.Pointer(unsafe.SliceData(values[:n*len(group)]))), n)
}
