// Command layers checks that imports run one way, as docs/architecture.md draws them. `make lint` runs it.
package main

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// layer is a set of folders. Its packages may import each other and the layers before it.
type layer struct {
	name    string
	folders []string
}

// layers run from the bottom to the top. A package belongs to the longest folder that holds it,
// so a new folder of lib is a method and needs no entry here.
var layers = []layer{
	{"plumbing", []string{"internal", "data"}},
	{"numerics", []string{"lib/internal/numeric"}},
	{"data", []string{
		"lib/recording", "lib/spike", "lib/score", "lib/stimulus", "lib/figure", "lib/progress", "lib/device",
	}},
	{"neurons", []string{"lib/neuron", "lib/bifurcation", "lib/internal/engine"}},
	{"fitting", []string{"lib/model", "lib/training", "lib/internal/fit"}},
	{methods, []string{"lib"}},
	{"the way in", []string{"lib/method", "lib/compare", "lib/export", "lib/batch"}},
	{"the kernel generator", []string{"lib/internal/kernelgen"}},
	{"reproduction", []string{"reproduce", "explore"}},
	{"helpers of tests", []string{"internal/fortests"}},
	{"programs", []string{"cmd", "benchmarks", "tools"}},
}

// methods is the one layer whose folders may not import each other.
const methods = "methods"

const module = "neurofit/"

func main() {
	list := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")
	list.Stderr = os.Stderr
	listing, err := list.Output()
	if err != nil {
		os.Exit(1)
	}
	faults := check(string(listing))
	for _, fault := range faults {
		fmt.Fprintln(os.Stderr, fault+"; see docs/architecture.md")
	}
	if len(faults) > 0 {
		os.Exit(1)
	}
}

// check reads one line for each package: its path, and then its imports.
func check(listing string) (faults []string) {
	for line := range strings.Lines(listing) {
		paths := strings.Fields(line)
		importer := strings.TrimPrefix(paths[0], module)
		if level(importer) < 0 {
			faults = append(faults, importer+" lies in no layer's folder")
			continue
		}
		for _, path := range paths[1:] {
			imported, isOurs := strings.CutPrefix(path, module)
			if fault := checkImport(importer, imported); isOurs && fault != "" {
				faults = append(faults, fault)
			}
		}
	}
	return faults
}

func checkImport(importer, imported string) (fault string) {
	from, to := level(importer), level(imported)
	if to > from {
		return fmt.Sprintf("%s (%s) imports %s (%s)", importer, layers[from].name, imported, layers[to].name)
	}
	if to == from && layers[from].name == methods && method(importer) != method(imported) {
		return fmt.Sprintf("%s imports %s, but no method may import another", importer, imported)
	}
	return ""
}

// level returns the index of a package's layer, or -1.
func level(path string) int {
	for {
		holds := func(l layer) bool { return slices.Contains(l.folders, path) }
		index, parent := slices.IndexFunc(layers, holds), strings.LastIndex(path, "/")
		if index >= 0 || parent < 0 || path == "lib/internal" { // That folder is no method.
			return index
		}
		path = path[:parent]
	}
}

// method returns "dic" for "lib/dic/family".
func method(path string) string {
	name, _, _ := strings.Cut(strings.TrimPrefix(path, "lib/"), "/")
	return name
}
