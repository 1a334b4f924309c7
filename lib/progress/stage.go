package progress

import (
	"fmt"
	"time"
)

// stage times the steps of one stage, and puts them in words.
type stage struct {
	first Step // The step that began it.
	began time.Time
}

// enter begins a new stage if step belongs to one, and reports whether it does.
func (s *stage) enter(step Step, now time.Time) bool {
	isNew := s.began.IsZero() || step.Stage != s.first.Stage || step.Total != s.first.Total
	if isNew {
		*s = stage{first: step, began: now}
	}
	return isNew
}

func (s stage) line(step Step, now time.Time) string {
	text := fmt.Sprintf("%s: %d", step.Stage, step.Done)
	if step.Total > 0 {
		text += fmt.Sprintf(" of %d", step.Total)
	}
	if step.Note != "" {
		text += ", " + step.Note
	}
	return text + s.timeLeft(step, now)
}

// timeLeft returns a clause that says how long the stage will last, or "" if that cannot be told.
func (s stage) timeLeft(step Step, now time.Time) string {
	// Units that were done before the stage began, such as stored results, took no time.
	timed, left := step.share()-s.first.share(), 1-step.share()
	if timed <= 0 || left <= 0 || step.Done >= step.Total {
		return ""
	}
	remaining := time.Duration(float64(now.Sub(s.began)) * left / timed)
	return fmt.Sprintf(", about %s left", remaining.Round(time.Second))
}
