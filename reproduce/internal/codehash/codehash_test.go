package codehash

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

var module = map[string]string{
	"go.mod": "module m\nrequire (\nexample.org/used/v2 v2.0.0\nexample.org/unused v1.0.0\n)\n",
	"job/job.go": `package job
import ("m/method"; "example.org/used/v2")
func Run() float64 { return method.Fit().Forecast() * used.Gain * size }
const size = 100
func Draw() string { return "red" }
`,
	"method/method.go": `package method
import _ "embed"
type Model struct{}
// Fit fits.
func Fit() *Model { _ = weights; return nil }
func (*Model) Forecast() float64 { return 1.5 }
func Other() int { return 7 }
func init() { println("start") }
//go:embed weights.bin
var weights []byte
`,
	"method/weights.bin":    "0101",
	"method/kernel_amd64.s": "VADDPD",
	"method/method_test.go": "package method\nfunc Fit2() { _ = 33 }\n",
}

func writeModule(t *testing.T, old, replacement string) (root string) {
	root, edits := t.TempDir(), 0
	for name, content := range module {
		path := filepath.Join(root, name)
		edits += strings.Count(content, old)
		edited := strings.Replace(content, old, replacement, 1)
		if os.MkdirAll(filepath.Dir(path), 0o700) != nil || os.WriteFile(path, []byte(edited), 0o600) != nil {
			t.Fatal("cannot write", path)
		}
	}
	if edits == 0 {
		t.Fatalf("the module lacks %q", old)
	}
	return root
}

// sumOfRun first hashes another function, whose traces must not carry over.
func sumOfRun(root string, built time.Time) (string, error) {
	m, err := Open(root, built)
	if err != nil {
		return "", err
	}
	_, _ = m.Sum(filepath.Join(root, "method", "method.go"), 7)
	return m.Sum(filepath.Join(root, "job", "job.go"), 3)
}

func sumAfter(t *testing.T, old, replacement string) string {
	root := writeModule(t, old, replacement)
	sum, err := sumOfRun(root, time.Now())
	if err != nil {
		t.Fatal(err)
	}
	return sum
}

func TestSourceNewerThanTheProgramIsRefused(t *testing.T) {
	built := time.Now().Add(-time.Hour)
	isRefused := map[string]bool{"method/method.go": true, "method/weights.bin": true, "method/method_test.go": false}
	for edited, refused := range isRefused {
		root := writeModule(t, "", "")
		for name := range module {
			if name != edited && os.Chtimes(filepath.Join(root, name), time.Time{}, built.Add(-time.Minute)) != nil {
				t.Fatal("cannot date", name)
			}
		}
		if _, err := sumOfRun(root, built); errors.Is(err, ErrEdited) != refused {
			t.Errorf("editing %s gives %v", edited, err)
		}
	}
}

func TestOnlyReachedCodeCounts(t *testing.T) {
	unchanged := sumAfter(t, "", "")
	for _, c := range []struct {
		what, old, replacement string
		counts                 bool
	}{
		{"a constant", "100", "200", true},
		{"a method of a returned type", "1.5", "2.5", true},
		{"an init function", "start", "begin", true},
		{"an embedded file", "0101", "0110", true},
		{"assembly", "VADDPD", "VSUBPD", true},
		{"an imported module", "v2.0.0", "v2.0.1", true},
		{"another module", "v1.0.0", "v1.0.1", false},
		{"a comment", "return 1.5", "return /* mV */   1.5", false},
		{"a function beside the job", "red", "blue", false},
		{"a function beside the method", "return 7", "return 8", false},
		{"a test", "33", "34", false},
	} {
		if changed := sumAfter(t, c.old, c.replacement) != unchanged; changed != c.counts {
			t.Errorf("editing %s: changed = %t, want %t", c.what, changed, c.counts)
		}
	}
}
