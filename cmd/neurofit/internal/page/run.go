package page

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"neurofit/lib/dic"
	"neurofit/lib/dic/spike2pop"
	"neurofit/lib/neuron/population"
	"neurofit/lib/progress"
	"neurofit/lib/recording/recfile"
)

// Limits on one run. The page states them too.
const (
	maxUpload  = 16 << 20 // Bytes.
	maxNeurons = 100_000  // Over all trains.
	keptRuns   = 4        // Older runs' plots and files are forgotten.
)

// run is the outcome of one upload.
type run struct {
	id          string
	populations []*dic.Population
	responses   [][]population.Response // nil unless simulated.
}

// runs holds the latest runs.
type runs struct {
	mutex  sync.Mutex
	latest []*run
}

func (k *runs) keep(r *run) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	k.latest = append([]*run{r}, k.latest[:min(len(k.latest), keptRuns-1)]...)
}

// find returns the run that the request names, or answers that it is gone.
func (k *runs) find(w http.ResponseWriter, r *http.Request) *run {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if i := slices.IndexFunc(k.latest, func(kept *run) bool { return kept.id == r.PathValue("run") }); i >= 0 {
		return k.latest[i]
	}
	http.Error(w, "That result is no longer kept; generate it again.", http.StatusNotFound)
	return nil
}

// request is an upload with its settings.
type request struct {
	name     string
	reading  recfile.SpikeOptions
	content  []byte
	model    *dic.Model
	settings dic.Settings
	simulate bool
}

func parseRequest(query url.Values) (q request, err error) {
	q = request{name: cmp.Or(query.Get("name"), "the file"), simulate: query.Has("simulate")}
	q.reading = recfile.SpikeOptions{
		TimeUnit: query.Get("unit"), Column: strings.TrimSpace(query.Get("column")), Trains: recfile.Layout(query.Get("trains")),
		OptionName: optionName,
	}
	if cells := strings.TrimSpace(query.Get("cells")); cells != "" {
		q.reading.CellColumns = strings.Split(cells, ",")
	}
	if !slices.Contains([]string{"", "ms", "s", "us"}, q.reading.TimeUnit) {
		return q, errors.New("the unit of time must be ms, s or us")
	}
	if rate := query.Get("rate"); rate != "" {
		hertz, err := strconv.ParseFloat(rate, 64)
		if err != nil || !(hertz >= 1 && hertz <= 1e9) {
			return q, errors.New("the sampling rate must be a number of Hz, from 1 up")
		}
		q.reading.Step = 1000 / hertz
	}
	q.settings.SharedTarget, q.settings.UnitAssumed = query.Has("shared"), q.reading.TimeUnit == "" && q.reading.Step == 0
	if q.settings.Size, err = strconv.Atoi(query.Get("size")); err != nil || q.settings.Size < 1 || q.settings.Size > maxNeurons {
		return q, fmt.Errorf("the number of neurons must be a whole number from 1 to %d", maxNeurons)
	}
	if q.settings.Seed, err = strconv.ParseUint(cmp.Or(query.Get("seed"), "0"), 10, 64); err != nil {
		return q, errors.New("the seed must be a whole number, 0 or more")
	}
	q.model, err = dic.Pretrained(query.Get("model"))
	return q, err
}

// event is one line of the answer to an upload: progress, then a result or an error.
type event struct {
	Progress *progress.Step `json:"progress,omitempty"`
	Result   *result        `json:"result,omitempty"`
	Error    string         `json:"error,omitempty"`
}

type result struct {
	Run      string         `json:"run"`
	Warnings []string       `json:"warnings"`
	Trains   []trainSummary `json:"trains"`
}

type trainSummary struct {
	Name       string     `json:"name"`
	Reading    string     `json:"reading"`
	Comparison []string   `json:"comparison"`
	Table      [][]string `json:"table"`
}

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
		http.Error(w, fmt.Sprintf("%s is larger than the limit of %d MB; split it, or use the command neurofit population", q.name, maxUpload>>20),
			http.StatusRequestEntityTooLarge)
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

func (q request) compute(ctx context.Context) (*run, *result, error) {
	done := &run{id: rand.Text()}
	summary := &result{Run: done.id}
	q.reading.Warn = func(message string) { summary.Warnings = append(summary.Warnings, message) }
	trains, err := spike2pop.LoadBytes(q.name, q.content, q.reading)
	if err != nil {
		return nil, nil, err
	}
	if total := len(trains) * q.settings.Size; total > maxNeurons {
		return nil, nil, fmt.Errorf("%d trains would need %d neurons, and the page makes at most %d; ask for fewer, or use the command neurofit population",
			len(trains), total, maxNeurons)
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
		train := trainSummary{Name: p.Train.Name, Reading: fmt.Sprintf("%d spikes, read as %s.", len(p.Train.Times), p.Reading())}
		if class := p.Posterior.Firing.Class.String(); p.Reading() == class {
			train.Reading = fmt.Sprintf("%d spikes, read as a %s neuron.", len(p.Train.Times), class)
		}
		comparison, err := q.compare(ctx, done, p)
		if err != nil {
			return nil, nil, err
		}
		if q.simulate {
			train.Comparison, train.Table = []string{comparison.Note, comparison.Summary()}, comparison.Table()
		}
		if warning := comparison.Warning(); warning != "" {
			summary.Warnings = append(summary.Warnings, fmt.Sprintf("train %q: %s", p.Train.Name, warning))
		}
		summary.Trains = append(summary.Trains, train)
	}
	return done, summary, nil
}

// optionName names a reading option as the page's user can set it.
func optionName(field string) string {
	return "“" + map[string]string{
		"TimeUnit": "Unit of time", "Step": "Sampling rate", "Column": "Column of times",
		"CellColumns": "Columns of cells", "Trains": "Trains lie in",
	}[field] + "”"
}

// compare simulates the run's next population, or a few of its neurons if no simulation was asked for.
func (q request) compare(ctx context.Context, done *run, p *dic.Population) (dic.Comparison, error) {
	if !q.simulate {
		q.settings.Progress(progress.Step{Stage: "checking populations", Done: slices.Index(done.populations, p), Total: len(done.populations)})
		return p.Check(ctx, 0)
	}
	protocol, before := p.Family.Protocol(), len(done.responses)*q.settings.Size
	protocol.Progress = func(step progress.Step) {
		step.Done, step.Total = before+step.Done, len(done.populations)*q.settings.Size
		q.settings.Progress(step)
	}
	responses, comparison, err := p.Simulate(ctx, protocol)
	done.responses = append(done.responses, responses)
	return comparison, err
}

// eventStream writes events as lines of JSON, from any goroutine.
type eventStream struct {
	w     http.ResponseWriter
	mutex sync.Mutex
	last  time.Time // Of the latest event.
}

func (s *eventStream) progress(step progress.Step) { s.send(event{Progress: &step}) }

// fail also sets the status, if nothing has been sent.
func (s *eventStream) fail(err error) {
	if s.last.IsZero() {
		http.Error(s.w, err.Error(), http.StatusUnprocessableEntity)
		return
	}
	s.send(event{Error: err.Error()})
}

func (s *eventStream) send(e event) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if e.Progress != nil && time.Since(s.last) < 50*time.Millisecond {
		return
	}
	s.last = time.Now()
	s.w.Header().Set("Content-Type", "application/x-ndjson")
	// A failed write means that the page has gone, which cancels the run.
	_ = json.NewEncoder(s.w).Encode(e)
	_ = http.NewResponseController(s.w).Flush()
}
