package rmm

// The authors' recordings, doi:10.17863/CAM.120457. Their layout is taken from the
// programs that read them: DataUtilities.jl and examples/HCO in RecMechModels.jl.

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	"neurofit/lib/recording"
	"neurofit/lib/recording/raw"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/rmm"
	"neurofit/lib/score"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/recordings"
)

// AuthorsFiles names the authors' two trials, in the paper's order.
var AuthorsFiles = []string{"rtxi_data_Trial3.mat", "rtxi_data_Trial5.mat"}

const (
	authorsLayout = "a trial of doi:10.17863/CAM.120457 has, every 0.1 ms, the vectors V1 and V2 in mV and " +
		"I1 and I2 in nA, and in the columns of Temp the synaptic currents into cells 1 and 2; " +
		"put an unchanged copy in its place"
	// shortestTrial, in ms, has a last quarter that outlasts the warm-up by a second.
	shortestTrial = 32_000
)

// findAuthorsFiles returns the paths of AuthorsFiles under recordings.Variable, or none if neither is there.
func findAuthorsFiles() (files []string, err error) {
	var missing string
	for _, name := range AuthorsFiles {
		paths, err := recordings.Unlisted(name)
		switch {
		case err != nil:
			return nil, err
		case len(paths) > 1:
			const several = "the folder in %s has %s; keep one of them there"
			return nil, fmt.Errorf(several, recordings.Variable, strings.Join(paths, " and "))
		case len(paths) == 0:
			missing = name
		}
		files = append(files, paths...)
	}
	if len(files) == 1 {
		const lone = "the folder in %s has %s but no %s, and the paper trains on both; " +
			"add it from doi:10.17863/CAM.120457, or move the other out to use the simulated circuit"
		return nil, fmt.Errorf(lone, recordings.Variable, files[0], missing)
	}
	return files, nil
}

// areAuthorsFiles goes by the files' names.
func areAuthorsFiles(files []string) bool {
	return slices.Equal(each.Of(files, filepath.Base), AuthorsFiles)
}

// fromAuthorsFiles returns the source of the authors' two trials.
func fromAuthorsFiles(files []string) (Source, error) {
	d, err := readAuthorsFiles(files)
	source := Source{Files: files, Authors: true}
	for _, cell := range slices.Concat(append(d.train, d.validation)...) {
		source.Hashes = append(source.Hashes, cell.Hash())
	}
	for _, current := range d.synaptic {
		source.Hashes = append(source.Hashes, recording.Recording{Current: current}.Hash())
	}
	return source, err
}

// readAuthorsFiles divides the trials as the paper does. The first three quarters of both train.
// The last quarter of the first chooses the snapshot, and is also the segment whose score is reported.
func readAuthorsFiles(files []string) (dataset, error) {
	first, firstErr := readAuthorsTrial(files[0], true)
	second, secondErr := readAuthorsTrial(files[1], false)
	if err := errors.Join(firstErr, secondErr); err != nil {
		return dataset{}, err
	}
	// The authors filter whole trials. A fit filters its own sweeps, so only the scored part is done here.
	smoothed := slices.Clone(first.Cells)
	for cell, r := range smoothed {
		smoothed[cell].Voltage = rmm.Smooth(r.Voltage, step)
	}
	d := dataset{
		train:      []recording.Circuit{part(first.Cells, 0, 0.75), part(second.Cells, 0, 0.75)},
		validation: part(smoothed, 0.75, 1),
	}
	d.test = d.validation
	for cell, whole := range first.Synaptic {
		d.synaptic[cell] = whole[len(whole)-d.test[cell].Len():]
	}
	return d, nil
}

// readAuthorsTrial reads a whole trial, with its synaptic currents if they are wanted.
func readAuthorsTrial(path string, withSynapses bool) (Segment, error) {
	file, err := recfile.Open(path)
	if err != nil {
		return Segment{}, err
	}
	var trial Segment
	stored := variables(file.Sweeps[0].Signals)
	trial.Cells, err = stored.cells(path)
	if err == nil && withSynapses {
		trial.Synaptic, err = stored.synapticCurrents(trial.Cells)
	}
	if err != nil {
		const unlike = "%s is not laid out as the authors' code expects: %w (%s)"
		return Segment{}, fmt.Errorf(unlike, path, err, authorsLayout)
	}
	return trial, nil
}

// variables are those of a MATLAB file. Column k of a matrix m, counted from 0, is named m[k].
type variables []raw.Signal

// vectors returns the values of some variables, which must be finite and as long as V1.
func (v variables) vectors(names ...string) (all [][]float64, err error) {
	present := each.Of(v, func(s raw.Signal) string { return s.Name })
	for _, name := range append([]string{"V1"}, names...) {
		i := slices.Index(present, name)
		if i < 0 {
			const mostListed = 12
			return nil, fmt.Errorf("it has no %s among %s", name, strings.Join(present[:min(len(v), mostListed)], ", "))
		}
		values := v[i].Values
		if len(all) > 0 && len(values) != len(all[0]) {
			return nil, fmt.Errorf("%s has %d samples, but V1 has %d", name, len(values), len(all[0]))
		}
		if t := slices.IndexFunc(values, num.NotFinite); t >= 0 {
			return nil, fmt.Errorf("%s is %g at sample %d", name, values[t], t+1)
		}
		all = append(all, values)
	}
	return all[1:], nil
}

// cells returns both cells' voltages and noisy currents. The files state no step or unit.
func (v variables) cells(path string) (cells recording.Circuit, err error) {
	const lowest, highest = -100, -10 // mV; a living cell's mean voltage lies between.
	for _, cell := range []string{"1", "2"} {
		signals, err := v.vectors("V"+cell, "I"+cell)
		if err != nil {
			return nil, err
		}
		r := recording.Recording{
			Name:    path + ", cell " + cell,
			Step:    step,
			Voltage: signals[0],
			Current: signals[1],
			Unit:    recording.Nanoampere,
		}
		if r.Duration() < shortestTrial {
			return nil, fmt.Errorf("it lasts %.3g s, and needs %d s", r.Duration()/1000, shortestTrial/1000)
		}
		if mean := stat.Mean(r.Voltage, nil); mean < lowest || mean > highest {
			return nil, fmt.Errorf("the mean of V%s is %.3g, which is no membrane potential in mV", cell, mean)
		}
		cells = append(cells, r)
	}
	return cells, nil
}

// synapticCurrents returns the clamp's current into each cell, negative while it inhibits.
//
// The authors plot Temp beside an outward current, so it should have the other sign. But the clamp only
// inhibits, so the mean tells the sign whichever was stored. Their other data keep a temperature in Temp.
func (v variables) synapticCurrents(cells recording.Circuit) (inward [2][]float64, err error) {
	const leastCorrelation = 0.2 // With the presynaptic voltage; the simulated circuit has about 0.85.
	columns, err := v.vectors("Temp[0]", "Temp[1]")
	if err != nil {
		return inward, err
	}
	for cell, current := range columns {
		if stat.Mean(current, nil) > 0 {
			floats.Scale(-1, current)
		}
		if r := -score.Correlation(cells[1-cell].Voltage, current); !(r >= leastCorrelation) {
			const unrelated = "column %d of Temp does not grow with V%d (r = %.2f), as a synaptic current would"
			return inward, fmt.Errorf(unrelated, cell+1, 2-cell, r)
		}
		inward[cell] = current
	}
	return inward, nil
}
