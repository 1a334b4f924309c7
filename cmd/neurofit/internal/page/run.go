package page

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net/http"

	"neurofit/lib/dic"
	"neurofit/lib/dic/spike2pop"
	"neurofit/lib/dic/survey"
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
	done, err := q.compute(r.Context())
	if err != nil {
		stream.fail(err)
		return
	}
	k.keep(done)
	stream.send(event{Result: summarise(q, done)})
}

func (q *request) compute(ctx context.Context) (*run, error) {
	var warnings []string
	q.reading.Warn = func(message string) { warnings = append(warnings, message) }
	q.reading.Stated = func() { q.stated = true }
	trains, err := spike2pop.LoadBytes(q.name, q.content, q.reading)
	if err != nil {
		return nil, err
	}
	if total := len(trains) * q.settings.Size; total > maxNeurons {
		const format = "%d trains would need %d neurons, and the page makes at most %d; " +
			"ask for fewer, or use the command neurofit population"
		return nil, fmt.Errorf(format, len(trains), total, maxNeurons)
	}
	q.settings.UnitAssumed = !q.stated && q.reading.TimeUnit == "" && q.reading.Step == 0
	result, err := survey.Run(ctx, q.model, trains, q.settings)
	if errors.Is(err, dic.ErrSeconds) {
		remedy := "choose seconds as the unit of time"
		if q.stated {
			remedy = "correct the unit that the file states"
		}
		err = fmt.Errorf("%w; if they are, %s", err, remedy)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", q.name, err)
	}
	result.Warnings = append(warnings, result.Warnings...)
	return &run{id: rand.Text(), Survey: result}, nil
}
