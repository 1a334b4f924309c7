package emit

import (
	"errors"
	"flag"
	"fmt"
	"go/format"
	"log"
	"os"
	"regexp"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/pass"

	"neurofit/lib/internal/kernelgen/emit/neon"
)

// Generate writes the files named by avo's -out and -stubs flags, their twins for arm64, and stubs for
// other processors. It exits with an error if a 256-bit function needs AVX-512, as happens silently when
// more than 16 vector registers are live.
func Generate() {
	lowerToNEON := pass.Func(func(file *ir.File) error {
		assembly, err := neon.Assembly(file, isPortable)
		if err != nil {
			return err
		}
		return os.WriteFile("kernels_arm64.s", []byte(assembly), 0o666)
	})
	pass.Compile = pass.Concat(lowerToNEON, pass.Compile)
	build.Generate()
	assembly, err := os.ReadFile(flag.Lookup("out").Value.String())
	if err == nil {
		none := func(string) bool { return false }
		err = errors.Join(
			checkAVX2(string(assembly)),
			os.WriteFile(flag.Lookup("out").Value.String(), alignSteps(assembly), 0o666),
			writeStubs("stubs_arm64.go", "arm64", isPortable),
			writeStubs("stubs_other.go", "!amd64 && !arm64", none),
		)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func isPortable(function string) bool { return !strings.HasSuffix(function, "AVX512") }

var stepsHeading = regexp.MustCompile(`(?m)^TEXT ·Steps\w*Vector\(SB\).*\n`)

// alignSteps starts the kernels that step neurons on a cache line, for which avo has no instruction. The linker
// aligns a function only to half a line, and on Zen 3 the DA kernel is an eighth slower in the other half.
func alignSteps(assembly []byte) []byte {
	return stepsHeading.ReplaceAll(assembly, []byte("${0}\tPCALIGN $$64\n"))
}

var declaration = regexp.MustCompile(`(?ms)^(?://go:noescape\n)?(func (\w+).*?)\n$`)

// writeStubs declares the functions that have assembly.
// It gives the others a body, so that callers compile everywhere.
func writeStubs(path, constraint string, hasAssembly func(function string) bool) error {
	stubs, err := os.ReadFile(flag.Lookup("stubs").Value.String())
	if err != nil {
		return err
	}
	text := strings.Replace(string(stubs), "\npackage ", "\n//go:build "+constraint+"\n\npackage ", 1)
	text = declaration.ReplaceAllStringFunc(text+"\n", func(whole string) string {
		if parts := declaration.FindStringSubmatch(whole + "\n"); !hasAssembly(parts[2]) {
			return parts[1] + ` { panic("no vector kernel") }` + "\n"
		}
		return whole
	})
	formatted, err := format.Source([]byte(text))
	if err != nil {
		return err
	}
	return os.WriteFile(path, formatted, 0o666)
}

var needsAVX512 = regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|Z\d+|K\d)\b`)

func checkAVX2(assembly string) error {
	for function := range strings.SplitSeq(assembly, "TEXT ·") {
		name, body, _ := strings.Cut(function, "(SB)")
		if register := needsAVX512.FindString(body); register != "" && isPortable(name) {
			return fmt.Errorf("%s uses %s, which AVX2 lacks: keep fewer values live, or unroll less", name, register)
		}
	}
	return nil
}
