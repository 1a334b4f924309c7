package rmm

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"

	"neurofit/internal/atomicfile"
	"neurofit/lib/recording"
)

// checkpoint keeps every member's state in one file: a checksum, then a gob of
// savedFit. A nil checkpoint keeps nothing.
type checkpoint struct {
	path  string
	mutex sync.Mutex
	saved savedFit
}

type savedFit struct {
	Fit     [sha256.Size]byte // Identifies the settings and the data.
	Members map[int][]byte    // A gob of each memberState, which goes on changing.
}

// checkpointFormat changes whenever the meaning of a memberState does.
const checkpointFormat = "neurofit rmm checkpoint 1"

func openCheckpoint(s Settings, sweeps []recording.Circuit) (*checkpoint, error) {
	if s.Checkpoint == "" {
		return nil, nil
	}
	identity, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	identity = fmt.Append(identity, checkpointFormat, len(s.Validation))
	for _, r := range slices.Concat(sweeps...) {
		identity = append(identity, r.Hash()...)
	}
	fit := sha256.Sum256(identity)
	c := &checkpoint{path: s.Checkpoint, saved: savedFit{Fit: fit, Members: map[int][]byte{}}}
	content, err := os.ReadFile(c.path)
	if errors.Is(err, fs.ErrNotExist) {
		return c, c.write() // Finds a bad path before any work is done.
	} else if err != nil {
		return nil, err
	}
	body := content[min(sha256.Size, len(content)):]
	sum := sha256.Sum256(body)
	intact := bytes.HasPrefix(content, sum[:])
	if !intact || gob.NewDecoder(bytes.NewReader(body)).Decode(&c.saved) != nil {
		return nil, fmt.Errorf("%s is not a checkpoint, or is damaged; name another file", c.path)
	}
	if c.saved.Fit != fit {
		return nil, fmt.Errorf("%s is the checkpoint of a fit with other data or settings; "+
			"remove it, or name another file", c.path)
	}
	return c, nil
}

func (c *checkpoint) load(member int) (state memberState, found bool) {
	if c == nil {
		return state, false
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	err := gob.NewDecoder(bytes.NewReader(c.saved.Members[member])).Decode(&state)
	return state, err == nil
}

func (c *checkpoint) save(member int, state memberState) error {
	if c == nil {
		return nil
	}
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(state); err != nil {
		return err
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.saved.Members[member] = encoded.Bytes()
	return c.write()
}

func (c *checkpoint) write() error {
	var body bytes.Buffer
	if err := gob.NewEncoder(&body).Encode(c.saved); err != nil {
		return err
	}
	sum := sha256.Sum256(body.Bytes())
	return atomicfile.Write(c.path, func(w io.Writer) error {
		_, err := io.Copy(w, io.MultiReader(bytes.NewReader(sum[:]), &body))
		return err
	})
}
