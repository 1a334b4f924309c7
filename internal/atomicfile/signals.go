package atomicfile

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"sync/atomic"
	"syscall"
)

// ErrStopped is the error of every write after a signal.
var ErrStopped = errors.New("interrupted")

// hangUp is SIGHUP, for which package syscall has no name in a browser.
const hangUp = syscall.Signal(1)

// pending lists the temporary files of this process.
var pending = struct {
	sync.Mutex
	files   map[string]bool
	stopped atomic.Bool
}{files: map[string]bool{}}

// StopOnSignal returns a context that ends at Ctrl-C, at a request to terminate, when the terminal closes, or at one
// of the other signals. By then the temporary files are gone, and no write can succeed. A second signal kills at once.
func StopOnSignal(others ...os.Signal) context.Context {
	signals := append([]os.Signal{os.Interrupt, syscall.SIGTERM}, others...)
	if !signal.Ignored(hangUp) { // As it is under nohup.
		signals = append(signals, hangUp)
	}
	received := make(chan os.Signal, 1)
	signal.Notify(received, signals...)
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		<-received
		pending.Lock()
		defer pending.Unlock()
		pending.stopped.Store(true)
		for name := range pending.files {
			os.Remove(name)
		}
		cancel()
		signal.Stop(received)
	}()
	return ctx
}

func temporaryName(beside string) string {
	return filepath.Join(filepath.Dir(beside), ".partial-"+rand.Text())
}

func createBeside(path string) (*os.File, error) {
	pending.Lock()
	defer pending.Unlock()
	if pending.stopped.Load() {
		return nil, ErrStopped
	}
	file, err := os.OpenFile(temporaryName(path), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		pending.files[file.Name()] = true
	}
	return file, err
}

// stoppable fails from the first signal on, so that a long write ends promptly.
type stoppable struct{ io.Writer }

func (s stoppable) Write(content []byte) (int, error) {
	if pending.stopped.Load() {
		return 0, ErrStopped
	}
	return s.Writer.Write(content)
}
