package page

import (
	"encoding/json"
	"net/http"
	"sync"
	"time"

	"neurofit/lib/progress"
)

// event is one line of the answer to an upload: progress, then a result or an error.
type event struct {
	Progress *progress.Step `json:"progress,omitempty"`
	Result   *result        `json:"result,omitempty"`
	Error    string         `json:"error,omitempty"`
}

// eventStream writes events as lines of JSON, from any goroutine.
type eventStream struct {
	w     http.ResponseWriter
	mutex sync.Mutex
	last  time.Time // Of the latest event.
}

func (s *eventStream) progress(step progress.Step) { s.send(event{Progress: &step}) }

// fail reports an error: by the HTTP status if nothing has been sent yet, and otherwise as an event.
func (s *eventStream) fail(err error) {
	if s.last.IsZero() {
		http.Error(s.w, err.Error(), http.StatusUnprocessableEntity)
		return
	}
	s.send(event{Error: err.Error()})
}

// send drops progress that comes faster than the page could show it.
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
