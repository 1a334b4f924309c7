package progress

import (
	"slices"
	"testing"
	"time"
)

func TestAStatusIsCalmAndEnds(t *testing.T) {
	var lines []string
	s := NewStatus(func(line string) { lines = append(lines, line) })
	clock := time.Now()
	s.now = func() time.Time { return clock }

	// The first of four jobs takes 10 s, so the rest should take 30. They end at once.
	for done, wait := range []time.Duration{0, 10 * time.Second, 0, 0, 0} {
		clock = clock.Add(wait)
		s.Report(Step{Stage: "jobs", Done: done, Total: 4})
	}
	if want := []string{"jobs: 0 of 4", "jobs: 1 of 4, about 30s left", ""}; !slices.Equal(lines, want) {
		t.Errorf("got %q, want %q", lines, want)
	}
}
