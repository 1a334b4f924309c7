package shell_test

import (
	"os/exec"
	"strings"
	"testing"

	"neurofit/internal/shell"
)

// The expected words are those that a real shell passes on.
func TestAShellReadsTheWordsBack(t *testing.T) {
	words := []string{"cell.abf", "", "my cell", "Bob's", `"a"\`, "$HOME", "`echo a`", "a;b", "*", "~", "#1", "ü\n2"}
	got, err := exec.CommandContext(t.Context(), "sh", "-c", `printf '%s|' `+shell.Join(words...)).Output()
	if want := strings.Join(words, "|") + "|"; err != nil || string(got) != want {
		t.Errorf("the shell read %q, want %q (%v)", got, want, err)
	}
}
