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
)

// Generate writes the files named by avo's -out and -stubs flags, and stubs_other.go. It exits
// with an error if an AVX2 function needs AVX-512, as happens silently when
// more than 16 vector registers are live.
func Generate() {
	build.Generate()
	assembly, err := os.ReadFile(flag.Lookup("out").Value.String())
	if err == nil {
		err = errors.Join(checkAVX2(string(assembly)), writeOtherStubs())
	}
	if err != nil {
		log.Fatal(err)
	}
}

// writeOtherStubs lets callers compile on processors that have no kernels.
func writeOtherStubs() error {
	stubs, err := os.ReadFile(flag.Lookup("stubs").Value.String())
	if err != nil {
		return err
	}
	text := strings.NewReplacer("//go:noescape\n", "", "\npackage ", "\n//go:build !amd64\n\npackage ").Replace(string(stubs))
	text = regexp.MustCompile(`(?ms)^(func .*?)\n$`).ReplaceAllString(text+"\n", `$1 { panic("no vector kernel") }`+"\n")
	formatted, err := format.Source([]byte(text))
	if err != nil {
		return err
	}
	return os.WriteFile("stubs_other.go", formatted, 0o666)
}

var needsAVX512 = regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|Z\d+|K\d)\b`)

func checkAVX2(assembly string) error {
	for function := range strings.SplitSeq(assembly, "TEXT ·") {
		name, body, _ := strings.Cut(function, "(SB)")
		if register := needsAVX512.FindString(body); register != "" && strings.HasSuffix(name, "AVX2") {
			return fmt.Errorf("%s uses %s, which AVX2 lacks: keep fewer values live, or unroll less", name, register)
		}
	}
	return nil
}
