package recordings

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"neurofit/reproduce/internal/checkout"
)

// The SHA-256 of "abc", from FIPS 180-2.
const sumOfABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"

func ExampleSources() {
	sources, _ := Sources()
	fmt.Println(sources[0].Name, "-", sources[0].Licence)
	// Output: 20120406_1_3_14v.dat - public domain
}

func serve(t *testing.T, handler http.HandlerFunc) Source {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return Source{Name: "v.dat", Address: server.URL, SHA256: sumOfABC}
}

func TestDownloadIsCheckedAndKept(t *testing.T) {
	var requests atomic.Int32
	source := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		requests.Add(1)
		fmt.Fprint(w, "abc")
	})
	dir := t.TempDir()
	for _, want := range []int32{1, 1, 2} {
		if want == 2 {
			_ = os.Truncate(filepath.Join(dir, source.Name), 1) // A damaged copy is fetched again.
		}
		path, err := source.fetch(t.Context(), dir)
		if content, _ := os.ReadFile(path); err != nil || string(content) != "abc" || requests.Load() != want {
			t.Fatalf("got %q after %d requests (%v), want \"abc\" after %d", content, requests.Load(), err, want)
		}
	}
}

// Each server misbehaves on its first requests, and then sends the file.
func TestFailingServersEndInARetryOrASkip(t *testing.T) {
	usual := usualPatience
	t.Cleanup(func() { usualPatience = usual })
	usualPatience = patience{
		attempts:     3,
		silence:      300 * time.Millisecond,
		total:        time.Minute,
		pause:        time.Millisecond,
		longestPause: time.Second,
	}
	status := func(code int, retryAfter string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Retry-After", retryAfter)
			w.WriteHeader(code)
		}
	}
	send := func(text, length string, stall bool) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			if length != "" {
				w.Header().Set("Content-Length", length)
			}
			fmt.Fprint(w, text)
			if _ = http.NewResponseController(w).Flush(); stall {
				<-r.Context().Done()
			}
		}
	}
	for name, c := range map[string]struct {
		fault    http.HandlerFunc
		message  string
		requests int32 // Before giving up.
	}{
		"silent":        {func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }, "sent nothing", 3},
		"stalled":       {send("a", "3", true), "sent nothing", 3},
		"cut":           {send("a", "3", false), "unexpected EOF", 3},
		"cut, unmarked": {send("a", "", false), "has sha256", 2},
		"busy":          {status(http.StatusTooManyRequests, ""), "429", 3},
		"busy all day":  {status(http.StatusTooManyRequests, "86400"), "429", 1},
		"failing":       {status(http.StatusBadGateway, ""), "502", 3},
		"missing":       {http.NotFound, "404", 1},
		"login page":    {send("<!DOCTYPE html><title>Log in</title>", "", false), "a web page", 1},
	} {
		var requests atomic.Int32
		source := serve(t, func(w http.ResponseWriter, r *http.Request) {
			if requests.Add(1) <= 2*c.requests-1 {
				c.fault(w, r)
			} else {
				fmt.Fprint(w, "abc")
			}
		})
		dir := t.TempDir()
		_, err := source.fetch(t.Context(), dir)
		entries, _ := os.ReadDir(dir)
		isExplained := errors.Is(err, ErrUnavailable) && strings.Contains(err.Error(), c.message)
		if !isExplained || len(entries) > 0 || requests.Load() != c.requests {
			t.Errorf("%s: error %v after %d requests, %d files", name, err, requests.Load(), len(entries))
		}
		if _, err := source.fetch(t.Context(), dir); err != nil {
			t.Errorf("%s: the last attempt was answered, but: %v", name, err)
		}
	}
}

func TestFindLooksInSubfolders(t *testing.T) {
	source, dir := Source{Name: "v.dat", SHA256: sumOfABC}, t.TempDir()
	if _, err := source.find(dir); !errors.Is(err, ErrUnavailable) {
		t.Errorf("empty folder: %v", err)
	}
	if err := os.WriteFile(filepath.Join(dir, "v.dat"), []byte("edited"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := source.find(dir); err == nil || errors.Is(err, ErrUnavailable) {
		t.Errorf("edited file: %v", err)
	}
	want := filepath.Join(dir, "z", "v.dat")
	if os.Mkdir(filepath.Dir(want), 0o700) != nil || os.WriteFile(want, []byte("abc"), 0o600) != nil {
		t.Fatal("cannot write", want)
	}
	if got, err := source.find(dir); got != want || err != nil {
		t.Errorf("found %q (%v), want %q", got, err, want)
	}
}

func TestListedChecksumsMatchTheRecordings(t *testing.T) {
	if os.Getenv(Variable) == "" {
		t.Skip(Variable + " is not set")
	}
	sources, err := Sources()
	if err != nil {
		t.Fatal(err)
	}
	for _, source := range sources {
		if _, err := Path(t.Context(), source.Name); err != nil {
			t.Error(err)
		}
	}
}

func TestLocalDoesNotDownload(t *testing.T) {
	t.Setenv(Variable, "")
	t.Setenv(checkout.WorkVariable, t.TempDir())
	sources, _ := Sources()
	// The checkout may hold a copy. A failed download would give another message.
	if _, err := Local(sources[0].Name); err != nil && !strings.Contains(err.Error(), "has not been downloaded") {
		t.Error(err)
	}
}
