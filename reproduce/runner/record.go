package runner

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"golang.org/x/mod/modfile"

	"neurofit/internal/atomicfile"
	"neurofit/internal/machine"
	"neurofit/reproduce/internal/journal"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// recordedModules are the dependencies whose versions a record names.
var recordedModules = []string{
	"github.com/janpfeifer/gonb", "gonum.org/v1/gonum", "gonum.org/v1/plot",
	"github.com/parquet-go/parquet-go", "github.com/gomlx/gomlx",
}

// runRecord is run.json: how one notebook was last run.
type runRecord struct {
	Scale    scale.Scale           `json:"scale"`
	Seed     seed.Run              `json:"seed,omitempty"`
	Date     string                `json:"date"`
	Machine  string                `json:"machine"`
	Versions map[string]string     `json:"versions"`
	Seconds  float64               `json:"seconds"` // Wall time.
	Computed int                   `json:"jobs_computed"`
	Reused   int                   `json:"jobs_reused"`    // Stored by an earlier run.
	Saved    float64               `json:"seconds_reused"` // What those took when computed, summed.
	Files    map[string]fileRecord `json:"files"`
}

type fileRecord struct {
	Seconds float64 `json:"seconds"` // Since the file before it.
	Skipped string  `json:"skipped,omitempty"`
}

func newRecord(s Settings, began time.Time, events []journal.Event) runRecord {
	record := runRecord{
		Scale: s.Scale, Seed: s.Seed, Date: began.UTC().Format(time.DateOnly), Machine: machine.Describe(), Versions: versions(s.Root),
		Seconds: tenths(time.Since(began).Seconds()), Files: map[string]fileRecord{},
	}
	seen := map[string]bool{}
	for _, e := range events {
		switch {
		case e.File != "":
			record.Files[e.File] = fileRecord{Seconds: tenths(e.Time.Sub(began).Seconds()), Skipped: e.Skipped}
			began = e.Time
		case seen[e.Job]:
		case e.Reused:
			record.Reused++
			record.Saved += e.Seconds
		default:
			record.Computed++
		}
		seen[e.Job] = true
	}
	record.Saved = tenths(record.Saved)
	return record
}

// versions leaves out what it cannot find out.
func versions(root string) map[string]string {
	found := map[string]string{"go": runtime.Version()}
	if version, err := exec.Command("jupyter-nbconvert", "--version").Output(); err == nil {
		found["nbconvert"] = strings.TrimSpace(string(version))
	}
	content, _ := os.ReadFile(filepath.Join(root, "go.mod"))
	if module, err := modfile.ParseLax("go.mod", content, nil); err == nil {
		for _, required := range module.Require {
			if slices.Contains(recordedModules, required.Mod.Path) {
				found[filepath.Base(required.Mod.Path)] = required.Mod.Version
			}
		}
	}
	return found
}

func (r runRecord) write(dir string) error {
	content, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(filepath.Join(dir, "run.json"), append(content, '\n'))
}

func readRecord(dir string) (record runRecord, err error) {
	content, err := os.ReadFile(filepath.Join(dir, "run.json"))
	if err == nil {
		err = json.Unmarshal(content, &record)
	}
	return record, err
}

// command returns the one that repeats the run.
func (r runRecord) command(notebook string) string {
	command := fmt.Sprintf("make reproduce ONLY=%s SCALE=%s", notebook, r.Scale)
	if r.Seed != seed.Committed {
		command += " SEED=" + string(r.Seed)
	}
	return command
}

func tenths(seconds float64) float64 { return math.Round(10*seconds) / 10 }

func duration(seconds float64) string {
	return (time.Duration(math.Ceil(seconds)) * time.Second).String()
}
