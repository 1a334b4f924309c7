package page

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"

	"neurofit/lib/dic"
	"neurofit/lib/dic/spike2pop"
	"neurofit/lib/progress"
)

// Limits on one run. The page states them too.
const (
	maxUpload  = 16 << 20 // Bytes.
	maxNeurons = 100_000  // Over all trains.
	keptRuns   = 4        // Older runs' plots and files are forgotten.
)

// start computes a run while it streams events. Closing the connection cancels it.
func (k *runs) start(w http.ResponseWriter, r *http.Request) {
	q, err := parseRequest(r.URL.Query())
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	if r.ContentLength <= maxUpload {
		q.content, err = io.ReadAll(http.MaxBytesReader(w, r.Body, maxUpload))
	}
	if r.ContentLength > maxUpload || errors.As(err, new(*http.MaxBytesError)) {
		const format = "%s is larger than the limit of %d MB; split it, or use the command neurofit population"
		http.Error(w, fmt.Sprintf(format, q.name, maxUpload>>20), http.StatusRequestEntityTooLarge)
		return
	}
	if err != nil {
		http.Error(w, "the upload broke off; try again", http.StatusBadRequest)
		return
	}
	stream := &eventStream{w: w}
	q.settings.Progress = stream.progress
	done, summary, err := q.compute(r.Context())
	if err != nil {
		stream.fail(err)
		return
	}
	k.keep(done)
	stream.send(event{Result: summary})
}

// compute returns the run to keep, and what the page shows of it.
func (q request) compute(ctx context.Context) (*run, *result, error) {
	done := &run{id: rand.Text()}
	summary := &result{Run: done.id}
	q.reading.Warn = func(message string) { summary.Warnings = append(summary.Warnings, message) }
	trains, err := spike2pop.LoadBytes(q.name, q.content, q.reading)
	if err != nil {
		return nil, nil, err
	}
	if total := len(trains) * q.settings.Size; total > maxNeurons {
		const format = "%d trains would need %d neurons, and the page makes at most %d; " +
			"ask for fewer, or use the command neurofit population"
		return nil, nil, fmt.Errorf(format, len(trains), total, maxNeurons)
	}
	var warnings []string
	done.populations, warnings, err = q.model.PopulateAll(ctx, trains, q.settings)
	if errors.Is(err, dic.ErrSeconds) {
		err = fmt.Errorf("%w; if they are, choose seconds as the unit of time", err)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", q.name, err)
	}
	summary.Warnings = append(summary.Warnings, warnings...)
	for _, p := range done.populations {
		train := trainSummary{Name: p.Train.Name, Reading: readingOf(p)}
		comparison, err := q.compare(ctx, done, p)
		if err != nil {
			return nil, nil, err
		}
		if q.simulate {
			train.Comparison = []string{comparison.Note, comparison.Summary()}
			train.Table = comparison.Table()
		}
		if warning := comparison.Warning(); warning != "" {
			summary.Warnings = append(summary.Warnings, fmt.Sprintf("train %q: %s", p.Train.Name, warning))
		}
		summary.Trains = append(summary.Trains, train)
	}
	return done, summary, nil
}

// readingOf says in a sentence what the network made of a train.
func readingOf(p *dic.Population) string {
	reading := p.Reading()
	if reading == p.Posterior.Firing.Class.String() { // One word, such as "bursting".
		reading = "a " + reading + " neuron"
	}
	return fmt.Sprintf("%d spikes, read as %s.", len(p.Train.Times), reading)
}

// compare simulates the run's next population, or a few of its neurons if no simulation was asked for.
func (q request) compare(ctx context.Context, done *run, p *dic.Population) (dic.Comparison, error) {
	if !q.simulate {
		q.settings.Progress(progress.Step{
			Stage: "checking populations",
			Done:  slices.Index(done.populations, p),
			Total: len(done.populations),
		})
		return p.Check(ctx, 0)
	}
	protocol := p.Family.Protocol()
	// Progress counts the neurons of all the populations.
	before := len(done.responses) * q.settings.Size
	protocol.Progress = func(step progress.Step) {
		step.Done += before
		step.Total = len(done.populations) * q.settings.Size
		q.settings.Progress(step)
	}
	responses, comparison, err := p.Simulate(ctx, protocol)
	done.responses = append(done.responses, responses)
	return comparison, err
}
