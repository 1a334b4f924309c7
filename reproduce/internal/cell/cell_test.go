package cell

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

// The expected paths are those that a shell would open.
func TestPath(t *testing.T) {
	here := t.TempDir()
	t.Chdir(here)
	t.Setenv("HOME", "/home/ada")
	for given, want := range map[string]string{
		"":             "",
		"~":            "/home/ada",
		"~/a b/c.abf":  "/home/ada/a b/c.abf",
		"~c.abf":       filepath.Join(here, "~c.abf"),
		"day/IV_*.ibw": filepath.Join(here, "day/IV_*.ibw"),
		"/data/c.abf":  "/data/c.abf",
	} {
		if got := Path(given); got != want {
			t.Errorf("Path(%q) = %q, want %q", given, got, want)
		}
	}
}

func TestAMissingFileIsNamedWithItsFolder(t *testing.T) {
	here := t.TempDir()
	t.Chdir(here)
	for path, want := range map[string]string{
		"day/c.abf":     "open day/c.abf: no such file or directory (looked in " + here + ")",
		here + "/c.abf": "open " + here + "/c.abf: no such file or directory",
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); got != want {
					t.Errorf("got %q, want %q", got, want)
				}
			}()
			_, err := os.Open(path)
			Check(err)
		}()
	}
}
