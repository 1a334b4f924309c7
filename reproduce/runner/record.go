package runner

import (
	"encoding/json"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"golang.org/x/mod/modfile"
	"gonum.org/v1/gonum/floats"

	"neurofit/internal/machine"
	"neurofit/lib/device"
	"neurofit/reproduce/internal/journal"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// recordedModules are the dependencies whose versions a record names.
var recordedModules = []string{
	"github.com/janpfeifer/gonb", "gonum.org/v1/gonum", "gonum.org/v1/plot",
	"github.com/parquet-go/parquet-go", "github.com/gomlx/gomlx",
}

const recordFile = "run.json"

// runRecord says how one notebook was last run.
type runRecord struct {
	Scale    scale.Scale           `json:"scale"`
	Seed     seed.Run              `json:"seed,omitempty"`
	Date     string                `json:"date"`
	Machine  string                `json:"machine"`
	Kernels  string                `json:"kernels"`
	Versions map[string]string     `json:"versions"`
	Seconds  float64               `json:"seconds"` // Wall time.
	Computed int                   `json:"jobs_computed"`
	Reused   int                   `json:"jobs_reused"`    // Stored by an earlier run.
	Saved    float64               `json:"seconds_reused"` // What those took when computed, summed.
	Files    map[string]fileRecord `json:"files"`
}

type fileRecord struct {
	Seconds float64 `json:"seconds"`       // Since the file before it.
	Alone   float64 `json:"seconds_alone"` // To make it and nothing else, from an empty store.
	Skipped string  `json:"skipped,omitempty"`
}

func newRecord(s Settings, began time.Time, events []journal.Event) runRecord {
	record := runRecord{
		Scale: s.Scale, Seed: s.Seed, Date: began.UTC().Format(time.DateOnly),
		Machine: machine.Describe(), Kernels: device.Kernels(), Versions: versions(s.Root),
		Seconds: tenths(time.Since(began).Seconds()), Files: map[string]fileRecord{},
	}
	seen, alone := map[string]bool{}, secondsAlone(events)
	for _, e := range events {
		switch {
		case e.File != "":
			record.Files[e.File] = fileRecord{
				Seconds: tenths(e.Time.Sub(began).Seconds()),
				Alone:   tenths(alone[e.File]),
				Skipped: e.Skipped,
			}
			began = e.Time
		case e.Job == "" || seen[e.Job]:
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

// secondsAlone returns, by file, how long its item would take from an empty store:
// the cost of each result that it read, and the rest of the time that it took.
func secondsAlone(events []journal.Event) map[string]float64 {
	alone := map[string]float64{}
	var began time.Time
	read, computed := map[string]float64{}, map[string]float64{} // Seconds, by result.
	total := func(costs map[string]float64) float64 { return floats.Sum(slices.Collect(maps.Values(costs))) }
	for _, e := range events {
		if e.BeginsItem || e.Cell.After(began) {
			began = e.Cell
			clear(read)
			clear(computed)
		}
		switch {
		case e.BeginsItem:
			began = e.Time
		case e.File != "":
			drawing := e.Time.Sub(began).Seconds() - total(computed)
			alone[e.File] = total(read) + max(drawing, 0)
		case e.Reused:
			maps.Copy(read, e.Costs)
		default:
			maps.Copy(read, e.Costs)
			computed[e.Job] = e.Costs[e.Job]
		}
	}
	return alone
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

func (r runRecord) encode() ([]byte, error) {
	content, err := json.MarshalIndent(r, "", "  ")
	return append(content, '\n'), err
}

func readRecord(dir string) (record runRecord, err error) {
	content, err := os.ReadFile(filepath.Join(dir, recordFile))
	if err == nil {
		err = json.Unmarshal(content, &record)
	}
	return record, err
}

// command returns the one that repeats the run of some notebooks or files, or else of all.
func (r runRecord) command(only string) string {
	command := "make reproduce"
	if only != "" {
		command += " ONLY=" + only
	}
	command += " SCALE=" + string(r.Scale)
	if r.Seed != seed.Committed {
		command += " SEED=" + string(r.Seed)
	}
	return command
}

func tenths(seconds float64) float64 { return math.Round(10*seconds) / 10 }

func duration(seconds float64) string {
	return (time.Duration(math.Ceil(seconds)) * time.Second).String()
}
