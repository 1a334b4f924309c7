package page

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
)

// bursts returns a Spike2Pop cell with twenty bursts of five spikes, in units of scale ms.
func bursts(scale float64) string {
	var times []string
	for i := range 100 {
		burst, spike := i/5, i%5
		ms := float64(150*burst + 8*spike)
		times = append(times, fmt.Sprint(ms/scale))
	}
	return `"[` + strings.Join(times, ", ") + `]"`
}

// ask passes a request straight to the handler; nothing is sent anywhere.
func ask(
	ctx context.Context, handler http.Handler, method, path string, body io.Reader, headers ...string,
) *httptest.ResponseRecorder {
	request := httptest.NewRequestWithContext(ctx, method, "http://127.0.0.1:8421"+path, body)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = cmp.Or(request.Header.Get("Host"), request.Host)
	answer := httptest.NewRecorder()
	handler.ServeHTTP(answer, request)
	return answer
}

func TestOnlyTheOwnPageIsAnswered(t *testing.T) {
	for _, c := range []struct {
		path    string
		headers []string
		want    int
	}{
		{"/", nil, http.StatusOK},
		{"/", []string{"Host", "localhost:9000", "Origin", "http://localhost:9000"}, http.StatusOK},
		{"/", []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Mode", "navigate"}, http.StatusOK},
		{"/", []string{"Host", "other.example:8421"}, http.StatusForbidden},
		{"/", []string{"Host", "localhost.other.example"}, http.StatusForbidden},
		{"/", []string{"Origin", "http://other.example"}, http.StatusForbidden},
		{"/", []string{"Origin", "http://127.0.0.1:9000"}, http.StatusForbidden},
		{"/", []string{"Origin", "null"}, http.StatusForbidden},
		{"/page.js", []string{"Sec-Fetch-Site", "same-site"}, http.StatusForbidden},
	} {
		if got := ask(t.Context(), newHandler(), http.MethodGet, c.path, nil, c.headers...).Code; got != c.want {
			t.Errorf("%s with %q: status %d, want %d", c.path, c.headers, got, c.want)
		}
	}
}

func TestBadUploadsGetAMessage(t *testing.T) {
	const query = "model=stg&size=8&name=cell.txt"
	oversized := strings.Repeat("1\n", maxUpload/2+1)
	for _, c := range []struct {
		query   string
		body    io.Reader
		message string
	}{
		{query, strings.NewReader(oversized), "cell.txt is larger than the limit of 16 MB"},
		{query, io.MultiReader(strings.NewReader(oversized)), "larger than the limit"}, // Of unknown length.
		{query, strings.NewReader(""), "cell.txt: "},
		{query, strings.NewReader("10\n50\n"), "cell.txt: too few spikes"},
		{query, strings.NewReader("spiking_times\n" + bursts(1000)), "choose seconds"},
		{query + "&unit=s", strings.NewReader("spiking_times (ms)\n" + bursts(1000)), "correct the unit that the file"},
		{"model=stg&size=60000", strings.NewReader("spiking_times\n[]\n[]\n"), "the page makes at most"},
		{"model=stg&size=0", nil, "number of neurons"},
		{"model=ca1&size=8", nil, "choose stg or da"},
	} {
		answer := ask(t.Context(), newHandler(), http.MethodPost, "/runs?"+c.query, c.body)
		if answer.Code < http.StatusBadRequest || !strings.Contains(answer.Body.String(), c.message) {
			t.Errorf("got %d %q, want an error saying %q", answer.Code, answer.Body, c.message)
		}
	}
}

func lastEvent(t *testing.T, answer *httptest.ResponseRecorder) (e event) {
	t.Helper()
	for line := range strings.Lines(answer.Body.String()) {
		if err := json.Unmarshal([]byte(line), &e); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
	}
	return e
}

func TestOnlyTheLatestRunsAreKept(t *testing.T) {
	handler := newHandler()
	var ids []string
	for range keptRuns + 1 {
		upload := strings.NewReader("spiking_times\n" + bursts(1000))
		answer := ask(t.Context(), handler, http.MethodPost, "/runs?model=stg&size=3&unit=s", upload)
		ids = append(ids, lastEvent(t, answer).Result.Run)
	}
	for path, want := range map[string]int{
		ids[0] + "/population.csv":                         http.StatusGone,
		ids[0] + "/0/raster.svg":                           http.StatusGone,
		ids[1] + "/0/traces.svg?member=3":                  http.StatusBadRequest,
		ids[1] + "/neurons.zip?to=neuron&train=0&member=3": http.StatusUnprocessableEntity,
		ids[1] + "/neurons.zip?to=brian":                   http.StatusUnprocessableEntity,
		ids[1] + "/population.csv":                         http.StatusOK,
		ids[1] + "/0/traces.svg":                           http.StatusOK,
		ids[1] + "/1/traces.svg":                           http.StatusNotFound,
		ids[1] + "/0/other.svg":                            http.StatusNotFound,
	} {
		if got := ask(t.Context(), handler, http.MethodGet, "/runs/"+path, nil).Code; got != want {
			t.Errorf("%s: status %d, want %d", path, got, want)
		}
	}
}

func TestClosingTheConnectionStopsTheWork(t *testing.T) {
	closed, stop := context.WithCancel(t.Context())
	stop()
	upload := strings.NewReader("spiking_times\n" + bursts(1))
	answer := ask(closed, newHandler(), http.MethodPost, "/runs?model=stg&size=100000&simulate", upload)
	if !strings.Contains(answer.Body.String(), context.Canceled.Error()) {
		t.Errorf("got %.200q", answer.Body)
	}
}

// The counts are those of the cases' README, which the command's own tests hold it to.
func TestThePageReadsTablesAsTheCommandDoes(t *testing.T) {
	for name, want := range map[string]string{
		"one-title-says-spikes.csv": "88 60 50 ",
		"short-first-column.csv":    "60 88 50 ",
		"tabs-refused.txt":          "60 88 50 ",
		"channel-unit.csv":          "60 88 50 ",
		"animal-cell.csv":           "60 88 50 ",
		"title-and-brackets.csv":    "60 88 50 ",
		"numbers-as-titles.csv":     "60 88 50 ",
		"row-per-cell.csv":          "60 88 50 ",
	} {
		content, err := os.ReadFile("../../testdata/cases/tables/" + name)
		if err != nil {
			t.Fatal(err)
		}
		upload := bytes.NewReader(content)
		answer := ask(t.Context(), newHandler(), http.MethodPost, "/runs?model=stg&size=1&unit=s", upload)
		got := ""
		for _, train := range lastEvent(t, answer).Result.Trains {
			got += fmt.Sprint(train.Spikes, " ")
		}
		if got != want {
			t.Errorf("%s has trains of %s spikes, want %s", name, got, want)
		}
	}
}
