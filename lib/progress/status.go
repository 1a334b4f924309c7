package progress

import (
	"sync"
	"time"
)

// statusInterval spaces the changes of a Status within a stage.
const statusInterval = time.Second

// Status keeps one line up to date, for a place that shows only the latest, such as below a notebook's cell.
type Status struct {
	show func(line string)
	now  func() time.Time

	mu    sync.Mutex
	stage stage
	shown time.Time
}

// NewStatus returns a Status that passes each new line to show, and an empty
// one when a stage is complete. Pass its Report method as a Func.
func NewStatus(show func(line string)) *Status { return &Status{show: show, now: time.Now} }

// Report shows step.
func (s *Status) Report(step Step) {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := s.now()
	switch {
	case step.Total > 0 && step.Done >= step.Total:
		s.stage = stage{}
		s.show("")
	case s.stage.enter(step, now) || now.Sub(s.shown) >= statusInterval:
		s.shown = now
		s.show(s.stage.line(step, now))
	}
}
