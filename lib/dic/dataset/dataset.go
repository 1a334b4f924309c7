// Package dataset simulates the neurons from which the network learns: targets
// drawn uniformly from a family's box, each neuron run once without input and
// once under noisy current.
package dataset

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"github.com/parquet-go/parquet-go"

	"neurofit/internal/atomicfile"
	"neurofit/lib/dic/family"
	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/neuron/population"
	"neurofit/lib/progress"
	"neurofit/lib/spike"
)

// Row is one simulated neuron.
type Row struct {
	ID           int       `parquet:"ID"` // Of its target, which its siblings share.
	Slow         float64   `parquet:"g_s"`
	UltraSlow    float64   `parquet:"g_u"`
	Conductances []float64 `parquet:"conductances,list"`        // mS/cm², in the model's order.
	Clean        []float64 `parquet:"spiking_times,list"`       // Without input, ms.
	Noisy        []float64 `parquet:"noisy_spiking_times,list"` // Under noise; not simulated if Clean is silent.
}

// Target returns the DICs for which the neuron was generated.
func (r Row) Target() family.Target { return family.Target{Slow: r.Slow, UltraSlow: r.UltraSlow} }

func (r Row) silent() bool { return spike.Describe(r.Clean).Class == spike.Silent }

// Settings says how large a dataset is and where it is kept.
type Settings struct {
	Targets   int
	PerTarget int    // Neurons for each target; 0 means 1. The paper has 16.
	Seed      uint64 // Datasets with different seeds share no target.

	// Folder, if set, gets a Parquet file for each finished job, and a later
	// call with the same settings simulates only what is missing. Files are told
	// apart by model name and settings: empty the folder after changing a family.
	Folder   string        `json:"-"`
	Workers  int           `json:"-"`
	Progress progress.Func `json:"-"`
}

// neuronsPerJob makes a job last a few seconds.
const neuronsPerJob = 2048

func (s Settings) targetsPerJob() int { return max(neuronsPerJob/max(s.PerTarget, 1), 1) }

// Parts returns in how many jobs the dataset is simulated.
func (s Settings) Parts() int { return (s.Targets + s.targetsPerJob() - 1) / s.targetsPerJob() }

// GeneratePart returns the rows of one of the Parts, on one core. Machines that share a Folder can
// each do some, and Generate then only reads them.
func GeneratePart(ctx context.Context, f family.Family, s Settings, part int) ([]Row, error) {
	if part < 0 || part >= s.Parts() {
		return nil, fmt.Errorf("the dataset has %d parts, and no part %d", s.Parts(), part)
	}
	return newJob(f, s, part).loadOrRun(ctx)
}

// Generate returns the rows in the order of their targets. A target that no
// neuron reaches with positive conductances has no rows.
func Generate(ctx context.Context, f family.Family, s Settings) ([]Row, error) {
	if s.Targets < 1 || s.PerTarget < 0 {
		return nil, fmt.Errorf("a dataset needs a positive number of targets and neurons, not %d and %d",
			s.Targets, s.PerTarget)
	}
	parts := make([][]Row, s.Parts())
	stage := "simulating " + f.Model.Name + " targets"
	var done atomic.Int64
	err := pool.Each(ctx, s.Workers, len(parts), func(ctx context.Context, i int) (err error) {
		j := newJob(f, s, i)
		parts[i], err = j.loadOrRun(ctx)
		finished := int(done.Add(int64(j.to - j.from)))
		s.Progress.Report(progress.Step{Stage: stage, Done: finished, Total: s.Targets})
		return err
	})
	if err != nil {
		return nil, err
	}
	return slices.Concat(parts...), nil
}

// Split holds out the last rows, about the given share of them, without
// parting a target's neurons. The rows must be in Generate's order.
func Split(rows []Row, share float64) (training, heldOut []Row) {
	cut := min(max(int(float64(len(rows))*(1-share)), 0), len(rows))
	for cut > 0 && cut < len(rows) && rows[cut].ID == rows[cut-1].ID {
		cut++
	}
	return rows[:cut:cut], rows[cut:]
}

// Active returns the rows whose neuron fires without input.
func Active(rows []Row) []Row {
	return slices.DeleteFunc(slices.Clone(rows), Row.silent)
}

// job simulates the targets from, …, to−1.
type job struct {
	family   family.Family
	settings Settings
	from, to int
}

func newJob(f family.Family, s Settings, part int) job {
	s.PerTarget = max(s.PerTarget, 1)
	from := part * s.targetsPerJob()
	return job{family: f, settings: s, from: from, to: min(from+s.targetsPerJob(), s.Targets)}
}

func (j job) loadOrRun(ctx context.Context) ([]Row, error) {
	s := j.settings
	if s.Folder == "" {
		return j.run(ctx)
	}
	name := fmt.Sprintf("%s-seed%d-each%d-%07d-%07d.parquet", j.family.Model.Name, s.Seed, s.PerTarget, j.from, j.to)
	path := filepath.Join(s.Folder, name)
	rows, err := parquet.ReadFile[Row](path)
	if err == nil {
		return rows, nil
	}
	if !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w; delete the file to have it simulated again", path, err)
	}
	if err := os.MkdirAll(s.Folder, 0o777); err != nil {
		return nil, err
	}
	if rows, err = j.run(ctx); err != nil {
		return nil, err
	}
	return rows, atomicfile.Write(path, func(w io.Writer) error { return parquet.Write(w, rows) })
}

func (j job) run(ctx context.Context) ([]Row, error) {
	random := rand.New(rand.NewPCG(j.settings.Seed, uint64(j.from)))
	rows, err := j.draw(random)
	if err != nil {
		return nil, err
	}
	protocol := j.family.Protocol()
	protocol.Workers = 1
	neurons := make([][]float64, len(rows))
	for i, row := range rows {
		neurons[i] = row.Conductances
	}
	clean, err := population.Simulate(ctx, j.family.Model, neurons, protocol)
	if err != nil {
		return nil, err
	}
	var active []*Row
	neurons = neurons[:0]
	for i := range rows {
		rows[i].Clean = clean[i].Spikes
		if !rows[i].silent() {
			active = append(active, &rows[i])
			neurons = append(neurons, rows[i].Conductances)
		}
	}
	protocol = j.family.NoisyProtocol(random, len(neurons))
	protocol.Workers = 1
	noisy, err := population.Simulate(ctx, j.family.Model, neurons, protocol)
	for i, response := range noisy {
		active[i].Noisy = response.Spikes
	}
	return rows, err
}

func (j job) draw(random *rand.Rand) ([]Row, error) {
	generator, err := j.family.Generator()
	if err != nil {
		return nil, err
	}
	var rows []Row
	for id := j.from; id < j.to; id++ {
		target := j.family.DrawTarget(random)
		for range j.settings.PerTarget {
			neuron, err := generator.Neuron(random, target)
			if errors.Is(err, family.ErrUnreachable) {
				continue
			}
			if err != nil {
				return nil, err
			}
			rows = append(rows, Row{ID: id, Slow: target.Slow, UltraSlow: target.UltraSlow, Conductances: neuron})
		}
	}
	return rows, nil
}
