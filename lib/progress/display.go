package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// lineInterval spaces the lines of a Display that is not a terminal.
const lineInterval = 5 * time.Second

// styleVariable names an environment variable for programs that read the progress of another.
// Set to "lines", it gives them frequent lines that start with "progress: ".
const styleVariable = "NEUROFIT_PROGRESS"

// Display shows steps with the time remaining: as a bar on a terminal, and
// elsewhere as a line every few seconds, so that logs stay short.
type Display struct {
	out      io.Writer
	terminal bool
	interval time.Duration
	prefix   string
	now      func() time.Time

	mu             sync.Mutex
	first          Step // The step that began the current stage.
	began, printed time.Time
	bar            *progressbar.ProgressBar
}

// NewDisplay returns a Display that writes to out. Pass its Report method as
// a Func, and call Clear before writing anything else to out.
func NewDisplay(out io.Writer) *Display {
	file, isFile := out.(*os.File)
	d := &Display{
		out:      out,
		terminal: isFile && term.IsTerminal(int(file.Fd())),
		interval: lineInterval,
		now:      time.Now,
		printed:  time.Now(),
	}
	if os.Getenv(styleVariable) == "lines" {
		d.terminal = false
		d.interval = 250 * time.Millisecond
		d.prefix = "progress: "
	}
	return d
}

// Report shows step.
func (d *Display) Report(step Step) {
	d.mu.Lock()
	defer d.mu.Unlock()
	now := d.now()
	if d.began.IsZero() || step.Stage != d.first.Stage || step.Total != d.first.Total {
		d.clear()
		d.first, d.began = step, now
	}
	if d.terminal {
		d.draw(step, now)
	} else if now.Sub(d.printed) >= d.interval {
		d.printed = now
		fmt.Fprintln(d.out, d.prefix+d.line(step, now))
	}
}

// Clear erases the bar, if one is showing.
func (d *Display) Clear() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.clear()
}

func (d *Display) clear() {
	if d.bar != nil {
		_ = d.bar.Clear() // A display that fails must not stop the work.
		d.bar = nil
	}
}

func (d *Display) draw(step Step, now time.Time) {
	if d.bar == nil {
		total := step.Total
		if total == 0 {
			total = -1 // A spinner.
		}
		d.bar = progressbar.NewOptions(total,
			progressbar.OptionSetWriter(d.out), progressbar.OptionSetWidth(20), progressbar.OptionShowCount(),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	}
	d.bar.Describe(strings.TrimSpace(step.Stage+" "+step.Note) + d.timeLeft(step, now))
	_ = d.bar.Set(step.Done)
}

func (d *Display) line(step Step, now time.Time) string {
	text := fmt.Sprintf("%s: %d", step.Stage, step.Done)
	if step.Total > 0 {
		text += fmt.Sprintf(" of %d", step.Total)
	}
	if step.Note != "" {
		text += ", " + step.Note
	}
	return text + d.timeLeft(step, now)
}

// timeLeft returns a clause that says how long the stage will last, or "" if that cannot be told.
func (d *Display) timeLeft(step Step, now time.Time) string {
	// Units that were done before the stage began, such as stored results, took no time.
	timed, left := step.share()-d.first.share(), 1-step.share()
	if timed <= 0 || left <= 0 || step.Done >= step.Total {
		return ""
	}
	remaining := time.Duration(float64(now.Sub(d.began)) * left / timed)
	return fmt.Sprintf(", about %s left", remaining.Round(time.Second))
}
