//go:build cgo && linux && amd64

// Package cuda_test is `make test-cuda`. It compiles the graphs that a GPU would be given, for an H100 that is not
// there, and counts their launches.
//
// To get those graphs, XLA's CPU plugin poses as the CUDA plugin. All our code then takes the branch for a card.
package cuda_test

import (
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"

	"k8s.io/klog/v2"
)

// realPlugin is the path of XLA's CUDA plugin.
var realPlugin = os.Getenv("NEUROFIT_TEST_CUDA")

// errCaught ends a training whose graph is all that is wanted.
var errCaught = errors.New("the graph was caught")

// catcher takes the programs from GoMLX's log, the only place where it shows them.
type catcher struct {
	programs []string
	stop     bool // At the first, before the processor compiles it.
}

var caught catcher

func (c *catcher) Write(entry []byte) (int, error) {
	if _, program, found := strings.Cut(string(entry), "StableHLO program:\n"); found {
		c.programs = append(c.programs, program)
		if c.stop {
			panic(errCaught) // As GoMLX reports an error.
		}
	}
	return len(entry), nil
}

var setUp = sync.OnceValue(func() error {
	var logging flag.FlagSet
	klog.InitFlags(&logging)
	klog.SetOutput(&caught)
	module, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "github.com/gomlx/go-xla").Output()
	header := filepath.Join(strings.TrimSpace(string(module)), "pkg", "pjrt")
	pose := filepath.Join(scratch, "cuda.so")
	return errors.Join(err,
		logging.Parse([]string{"-v=2", "-logtostderr=false"}),
		os.Symlink(os.Getenv("NEUROFIT_XLA_PLUGIN"), pose),
		os.Setenv("NEUROFIT_CUDA_PLUGIN", pose),
		os.Setenv("NEUROFIT_DEVICE", "cuda"),
		exec.Command("cc", "-I", header, "-o", filepath.Join(scratch, "compile"), "testdata/compile.c", "-ldl").Run(),
	)
})

// scratch lasts as long as the tests, since a plugin is opened only once.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "neurofit-cuda-"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	m.Run()
}

// graphsOf returns the new programs of a training. If first, it returns the first alone, and trains nothing.
func graphsOf(t *testing.T, first bool, train func() error) []string {
	t.Helper()
	if realPlugin == "" {
		t.Skip("run `make test-cuda`")
	}
	if err := setUp(); err != nil {
		t.Fatal(err)
	}
	caught = catcher{stop: first}
	if err := train(); len(caught.programs) == 0 || first != errors.Is(err, errCaught) || !first && err != nil {
		t.Fatalf("training gave %d graphs: %v", len(caught.programs), err)
	}
	return caught.programs
}

// compiled is XLA's optimised program: by name, the lines of each computation.
type compiled map[string][]string

const entry = "ENTRY"

var (
	product     = regexp.MustCompile(`(?s)"stablehlo.dot_general".*?\) ->`)
	heading     = regexp.MustCompile(`^(ENTRY|%\S+) .*\{$`)
	instruction = regexp.MustCompile(`^\s+(?:ROOT )?%\S+ = .*?[)}\]] ([a-z-]+)\(`)
	loop        = regexp.MustCompile(`body=(%[^,\s]+).*"known_trip_count":\{"n":"(\d+)"`)
)

// compile uses the XLA_FLAGS that opening a card has set.
func compile(t *testing.T, program string) compiled {
	t.Helper()
	for _, p := range product.FindAllString(program, -1) {
		if strings.Count(p, "HIGHEST") != 2 {
			t.Fatalf("a product does not ask for full precision: %s", p)
		}
	}
	folder := t.TempDir()
	source := filepath.Join(folder, "program.mlir")
	if err := os.WriteFile(source, []byte(program), 0o600); err != nil {
		t.Fatal(err)
	}
	compiler := filepath.Join(scratch, "compile")
	cmd := exec.CommandContext(t.Context(), compiler, realPlugin, "testdata/h100.txtpb", source)
	cmd.Env = append(os.Environ(), "XLA_FLAGS="+os.Getenv("XLA_FLAGS")+" --xla_dump_to='"+folder+"'")
	if said, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	dumps, _ := filepath.Glob(filepath.Join(folder, "*gpu_after_optimizations.txt"))
	if len(dumps) != 1 {
		t.Fatalf("XLA wrote %q", dumps)
	}
	text, err := os.ReadFile(dumps[0])
	if err != nil {
		t.Fatal(err)
	}
	c, name := compiled{}, ""
	for line := range strings.SplitSeq(string(text), "\n") {
		if found := heading.FindStringSubmatch(line); found != nil {
			name = found[1]
		} else {
			c[name] = append(c[name], line)
		}
	}
	return c
}

// launches counts the kernels, library calls and copies of one run of a computation.
// A loop whose length XLA does not know fails the test, since the host would wait at each turn.
func (c compiled) launches(t *testing.T, name string) (count int) {
	t.Helper()
	for _, line := range c[name] {
		found := instruction.FindStringSubmatch(line)
		if found == nil {
			continue
		}
		switch found[1] {
		case "parameter", "constant", "tuple", "get-tuple-element", "bitcast":
		case "fusion", "custom-call", "copy", "sort":
			count++
		case "while":
			known := loop.FindStringSubmatch(line)
			if known == nil {
				t.Fatalf("the length of a loop is unknown: %.200s", line)
			}
			turns, _ := strconv.Atoi(known[2])
			count += turns * c.launches(t, known[1])
		default:
			t.Fatalf("cannot count a %s: %.200s", found[1], line)
		}
	}
	if count == 0 {
		t.Fatalf("computation %s launches nothing", name)
	}
	return count
}
