// Package page serves the page on which an experimentalist turns spike trains
// into populations. It is meant for one user, on their own computer.
package page

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"slices"
	"time"
)

//go:embed static
var static embed.FS

// Serve listens on 127.0.0.1 until ctx ends, and then returns nil. Port 0 takes
// any free one. Once the page can be opened, ready is called with its address.
func Serve(ctx context.Context, port uint16, ready func(address string)) error {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", fmt.Sprintf("127.0.0.1:%d", port))
	if err != nil {
		return fmt.Errorf("cannot serve the page: %w", err)
	}
	server := &http.Server{Handler: newHandler(), ReadHeaderTimeout: 10 * time.Second}
	stop := context.AfterFunc(ctx, func() { _ = server.Close() }) // Also cancels what is running.
	defer stop()
	ready("http://" + listener.Addr().String() + "/")
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

func newHandler() http.Handler {
	files, _ := fs.Sub(static, "static") // The name is a valid one.
	kept := new(runs)
	mux := http.NewServeMux()
	mux.Handle("GET /", http.FileServerFS(files))
	mux.HandleFunc("POST /runs", kept.start)
	mux.HandleFunc("GET /runs/{run}/population.csv", kept.serving((*run).annotatedTable))
	mux.HandleFunc("GET /runs/{run}/spike2pop.csv", kept.serving((*run).spike2PopTable))
	mux.HandleFunc("GET /runs/{run}/neurons.zip", kept.serving((*run).export))
	mux.HandleFunc("GET /runs/{run}/{train}/{plot}", kept.serving((*run).plot))
	return localOnly(mux)
}

const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// localOnly refuses a request that names another host, as one does after DNS
// rebinding, or that another site's page made. Following a link to the page is allowed.
func localOnly(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case !namesThisHost(r):
			http.Error(w, "This server answers only to 127.0.0.1 and localhost.", http.StatusForbidden)
		case comesFromAnotherSite(r):
			http.Error(w, "This server answers only to its own page.", http.StatusForbidden)
		default:
			w.Header().Set("Content-Security-Policy", contentPolicy)
			w.Header().Set("X-Content-Type-Options", "nosniff")
			w.Header().Set("Cache-Control", "no-store")
			next.ServeHTTP(w, r)
		}
	})
}

func namesThisHost(r *http.Request) bool {
	host, _, err := net.SplitHostPort(r.Host)
	if err != nil { // It has no port.
		host = r.Host
	}
	return host == "127.0.0.1" || host == "localhost"
}

// comesFromAnotherSite goes by the headers that a browser adds. A program that is no browser sends none.
func comesFromAnotherSite(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" && origin != "http://"+r.Host {
		return true
	}
	followsLink := r.Method == http.MethodGet && r.URL.Path == "/" && r.Header.Get("Sec-Fetch-Mode") == "navigate"
	isOwn := slices.Contains([]string{"", "none", "same-origin"}, r.Header.Get("Sec-Fetch-Site"))
	return !followsLink && !isOwn
}
