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

	mu      sync.Mutex
	stage   stage
	printed time.Time
	bar     *progressbar.ProgressBar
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
	if d.stage.enter(step, now) {
		d.clear()
	}
	if d.terminal {
		d.draw(step, now)
	} else if now.Sub(d.printed) >= d.interval {
		d.printed = now
		fmt.Fprintln(d.out, d.prefix+d.stage.line(step, now))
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
	d.bar.Describe(strings.TrimSpace(step.Stage+" "+step.Note) + d.stage.timeLeft(step, now))
	_ = d.bar.Set(step.Done)
}
