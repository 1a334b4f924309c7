package project

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"fmt"
	"math"
	"math/rand/v2"
	"net/url"
	"os"
	"path/filepath"
	"slices"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/reproduce/course"
)

// precision is how far apart, in ms, two spikes may be and still coincide.
const precision = 4.0

// history is how many samples of a part's voltage a model is shown: 250 ms, which are not scored.
const history = 500

// Run is what a model, or the cell itself, did after the history of a part.
type Run struct {
	Name     string
	Voltage  []float64 // mV.
	Spikes   []float64 // ms after the history's end.
	Diverged bool      // The voltage left the range that a neuron can have.
}

// Measured returns what the cell did.
func Measured(name string, part recording.Recording) Run { return newRun(name, part.Voltage) }

// Forecast shows a model the first 250 ms of a part's voltage, and from then on only the current.
func Forecast(name string, model course.Forecaster, part recording.Recording) Run {
	return newRun(name, model(slices.Clone(part.Voltage[:history]), part.Current))
}

func newRun(name string, voltage []float64) Run {
	voltage = voltage[history:]
	return Run{name, voltage, SpikeTimes(voltage), slices.ContainsFunc(voltage, neuron.Diverged)}
}

// Duration returns the length of the run, in ms.
func (r Run) Duration() float64 { return float64(len(r.Voltage)) * cellStep }

// Gamma returns the coincidence factor of a run with the cell's, or NaN if the run diverged.
func Gamma(cell, model Run) float64 {
	if model.Diverged {
		return math.NaN()
	}
	return Coincidence(cell.Spikes, model.Spikes, cell.Duration())
}

// Coincidence returns the library's Γ at the project's precision, for two spike trains that last so many ms.
func Coincidence(truth, forecast []float64, duration float64) float64 {
	return score.Coincidence(truth, forecast, precision, duration)
}

// Draws returns count lists of picks. Each has as many picks as there are segments, drawn with replacement.
func Draws(count, segments, seed int) [][]int {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	draws := make([][]int, count)
	for i := range draws {
		for range segments {
			draws[i] = append(draws[i], random.IntN(segments))
		}
	}
	return draws
}

// envelopes names the folder of the entries for one test. In a notebook it goes when the kernel ends.
func envelopes(test recording.Recording) string {
	return filepath.Join(os.TempDir(), "entries-"+test.Hash()[:16])
}

// Seal keeps a forecast of the test for a later cell of the notebook. It replaces an earlier one of that name.
func Seal(test recording.Recording, entry Run) {
	var content bytes.Buffer
	must(gob.NewEncoder(&content).Encode(entry))
	must(os.MkdirAll(envelopes(test), 0o700))
	must(os.WriteFile(filepath.Join(envelopes(test), url.PathEscape(entry.Name)), content.Bytes(), 0o600))
}

// Unseal returns the forecasts of the test that have been sealed, in the order of their names.
func Unseal(test recording.Recording) (entries []Run) {
	files, _ := os.ReadDir(envelopes(test)) // Without the folder there are none.
	for _, file := range files {
		content := course.Must(os.ReadFile(filepath.Join(envelopes(test), file.Name())))
		var entry Run
		must(gob.NewDecoder(bytes.NewReader(content)).Decode(&entry))
		entries = append(entries, entry)
	}
	return entries
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

// Rank prints the best few candidates, with their scores on validation, and how many diverged.
func Rank[S any](name string, candidates []S, scores []float64) {
	const shown = 4
	var order []int
	for i, s := range scores {
		if !math.IsNaN(s) {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(scores[j], scores[i]) })
	fmt.Printf("%s, on validation: %d tried, of which %d diverged.\n", name, len(scores), len(scores)-len(order))
	for _, i := range order[:min(shown, len(order))] {
		fmt.Printf("  Γ = %5.2f  %+v\n", scores[i], candidates[i])
	}
}

// Standing is a model's lead over the baseline, in Γ, with its interval.
type Standing struct {
	Name            string
	Lead, Low, High float64
}

// String says what the interval allows us to conclude.
func (s Standing) String() string {
	verdict := "too close to call"
	if s.Low > 0 {
		verdict = "better"
	} else if s.High < 0 {
		verdict = "worse"
	}
	return fmt.Sprintf("%+.2f (%+.2f to %+.2f): %s", s.Lead, s.Low, s.High, verdict)
}
