package recordings

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"
)

const maxDownload = 256 << 20 // Bytes.

// patience bounds a download.
type patience struct {
	attempts     int
	silence      time.Duration // The longest wait for the next byte.
	total        time.Duration // For all attempts together.
	pause        time.Duration // Before the second attempt; it doubles after each.
	longestPause time.Duration // The most that a server may ask for.
}

var usualPatience = patience{
	attempts:     3,
	silence:      20 * time.Second,
	total:        10 * time.Minute,
	pause:        time.Second,
	longestPause: 30 * time.Second,
}

// passingError is a failure that another attempt may not meet.
type passingError struct {
	error
	retryAfter time.Duration // As the server asks; usually 0.
}

// download tries again after a stall, a cut transfer, or a server that is busy or failing.
func (p patience) download(ctx context.Context, address string) ([]byte, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, p.total, fmt.Errorf("it took over %s", p.total))
	defer cancel()
	for attempt := 1; ; attempt++ {
		content, err := p.attempt(ctx, address)
		passing, again := errors.AsType[passingError](err)
		if !again {
			return content, err
		}
		if attempt == p.attempts || passing.retryAfter > p.longestPause {
			return nil, fmt.Errorf("%w, at attempt %d", err, attempt)
		}
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-time.After(max(p.pause<<(attempt-1), passing.retryAfter)):
		}
	}
}

func (p patience) attempt(ctx context.Context, address string) ([]byte, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stall := time.AfterFunc(p.silence, func() { cancel(fmt.Errorf("the server sent nothing for %s", p.silence)) })
	defer stall.Stop()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, networkError(ctx, err)
	}
	defer response.Body.Close()
	if err := checkStatus(response); err != nil {
		return nil, err
	}
	var content bytes.Buffer
	for content.Len() <= maxDownload {
		stall.Reset(p.silence)
		const piece = 4 << 10
		content.Grow(piece)
		buffer := content.AvailableBuffer()[:piece]
		n, err := response.Body.Read(buffer)
		if content.Write(buffer[:n]); errors.Is(err, io.EOF) {
			return content.Bytes(), checkContent(response, content.Bytes())
		} else if err != nil {
			return nil, networkError(ctx, err)
		}
	}
	return nil, fmt.Errorf("it is larger than the limit of %d MB", maxDownload>>20)
}

// networkError is passing, unless the host cannot be found or reached at all, as on a machine without a network.
func networkError(ctx context.Context, err error) error {
	if cause := context.Cause(ctx); cause != nil {
		err = cause
	}
	if failed, ok := errors.AsType[*net.OpError](err); ok && (failed.Op == "dial" || failed.Op == "proxyconnect") {
		return err
	}
	return passingError{error: err}
}

func checkStatus(response *http.Response) error {
	code, err := response.StatusCode, fmt.Errorf("the server answered %s", response.Status)
	switch {
	case code == http.StatusOK:
		return nil
	case code == http.StatusTooManyRequests, code == http.StatusRequestTimeout, code >= http.StatusInternalServerError:
		seconds, _ := strconv.ParseUint(response.Header.Get("Retry-After"), 10, 31)
		return passingError{err, time.Duration(seconds) * time.Second}
	}
	return err
}

// checkContent refuses a web page, which no recording is.
func checkContent(response *http.Response, content []byte) error {
	saysHTML := strings.HasPrefix(response.Header.Get("Content-Type"), "text/html")
	hasTags := bytes.Contains(content, []byte("</"))
	looksLikeHTML := strings.HasPrefix(http.DetectContentType(content), "text/html")
	if saysHTML && hasTags || looksLikeHTML {
		return errors.New("the server sent a web page in its place, perhaps to log in to the network")
	}
	return nil
}
