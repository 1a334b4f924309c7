package neon

import (
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"
)

// words returns every encoding at several registers, and every word of the generated kernels,
// with the text that each claims.
func words(t *testing.T) (code []byte, texts []string) {
	all := []encoding{zero, swapDoubles, swapNeighbours, leastLane}
	for _, name := range []string{"and", "bic", "orr", "eor", "bsl"} {
		all = append(all, onBits(name))
	}
	for _, s := range []size{single, double} {
		for name := range forLanes {
			all = append(all, onLanes(name, s))
		}
		all = append(all, byFirstLane("fmla", s), byFirstLane("fmls", s), shiftLeft(s, 1), shiftLeft(s, 8*int(s)-1))
		for lane := range halfBytes / int(s) {
			all = append(all, duplicate(s, lane))
		}
	}
	generated, err := os.ReadFile("../../../numeric/kernel/kernels_arm64.s")
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range all {
		for _, registers := range [][]int{{0, 1, 2}, {31, 30, 29}, {10, 21, 16}} {
			generated = append(generated, e.word(registers[:strings.Count(e.text, ", v")+1]...)+"\n"...)
		}
	}
	for _, match := range regexp.MustCompile(`WORD \$(\w+)(?: // )?(.*)`).FindAllStringSubmatch(string(generated), -1) {
		bits, _ := strconv.ParseUint(match[1], 0, 32)
		code, texts = binary.LittleEndian.AppendUint32(code, uint32(bits)), append(texts, match[2])
	}
	return code, texts
}

func TestEncodingsAgainstGosDisassembler(t *testing.T) {
	code, texts := words(t)
	for i, want := range texts {
		if instruction, err := arm64asm.Decode(code[4*i:]); err != nil || arm64asm.GNUSyntax(instruction) != want {
			t.Fatalf("%x is %q, not %q (%v)", code[4*i:][:4], arm64asm.GNUSyntax(instruction), want, err)
		}
	}
}

func TestEncodingsAgainstBinutils(t *testing.T) {
	objdump, err := exec.LookPath("aarch64-linux-gnu-objdump")
	if err != nil {
		t.Skip("needs Debian's binutils-aarch64-linux-gnu")
	}
	code, texts := words(t)
	path := filepath.Join(t.TempDir(), "words")
	if err := os.WriteFile(path, code, 0o666); err != nil {
		t.Fatal(err)
	}
	listing, err := exec.Command(objdump, "-D", "-b", "binary", "-m", "aarch64", path).Output()
	found := regexp.MustCompile(`(?m)^ *\w+:\t\w+ \t(\S+)\t(.*)$`).FindAllStringSubmatch(string(listing), -1)
	if err != nil || len(found) != len(texts) {
		t.Fatalf("%d instructions for %d words: %v", len(found), len(texts), err)
	}
	for i, want := range texts {
		if got := found[i][1] + " " + found[i][2]; got != want {
			t.Fatalf("%x is %q, not %q", code[4*i:][:4], got, want)
		}
	}
}
