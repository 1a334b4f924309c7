package model

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"neurofit/internal/filekind"
	"neurofit/internal/textfile"
	"neurofit/lib/recording"
)

const (
	// formatVersion is the version of the model files that Save writes. Load
	// opens this and every earlier one. Version 2 gave a sag to iaf's form for steps.
	formatVersion = 2

	formatName  = "neurofit-model"
	maxFileSize = 512 << 20 // Bytes.

	remedy = "copy it again, or fit again" // For a file that cannot be read.
)

// File is a fitted model with its provenance, stored as one JSON document.
// Settings, Report and Model are the JSON forms of the method's own types.
type File struct {
	Format   string          `json:"format"`
	Version  int             `json:"format_version"`
	Method   string          `json:"method"`
	Units    Units           `json:"units"`
	Training []Source        `json:"training"`
	Seen     []Seen          `json:"seen,omitempty"`     // By cell. A file may lack it.
	Warnings []string        `json:"warnings,omitempty"` // What the fit told its user.
	Choice   *Choice         `json:"choice,omitempty"`   // If the method was chosen from the data.
	Settings json.RawMessage `json:"settings"`
	Report   json.RawMessage `json:"report"`
	Model    json.RawMessage `json:"model,omitempty"`

	path string // Where Load found it, for messages.
}

// Choice says why a file's method was chosen.
type Choice struct {
	Protocol string  `json:"protocol"`
	HeldOut  string  `json:"held_out"`
	Measure  string  `json:"measure"` // What an entry's error is.
	Tried    []Entry `json:"tried"`
	Reason   string  `json:"reason"`
}

// Entry is one method that was tried.
type Entry struct {
	Method  string   `json:"method"`
	Error   *float64 `json:"error,omitempty"`  // On the held-out data.
	Scores  *Scores  `json:"scores,omitempty"` // From which that error comes.
	Failure string   `json:"failure,omitempty"`
}

// Scores says how well a method forecast the data that were held out from it.
type Scores struct {
	Spikes      int     `json:"spikes"`      // The cell's, in those data.
	CountError  float64 `json:"count_error"` // Σ|forecast − true| / Σ true, over the sweeps.
	Coincidence float64 `json:"coincidence"` // Of the spikes, at ±4 ms.
	RMSE        float64 `json:"rmse_mV"`     // Away from the spikes of either trace.
}

// Units names the units of a model's inputs and outputs.
type Units struct {
	Time    string                `json:"time"`
	Voltage string                `json:"voltage"`
	Current recording.CurrentUnit `json:"current"`
}

// Source identifies one training sweep.
type Source struct {
	Name    string  `json:"name"`
	SHA256  string  `json:"sha256"` // See recording.Recording.Hash.
	Samples int     `json:"samples"`
	Step    float64 `json:"step_ms"`
}

// Save writes the file atomically. It replaces only another model.
func (f File) Save(path string) error { return filekind.Model.Write(path, f.Encode) }

// Encode writes the content of Save's file.
func (f File) Encode(w io.Writer) error { return json.NewEncoder(w).Encode(f) }

// Load reads a model file and checks its envelope. Decode unpacks the model.
func Load(path string) (File, error) {
	content, err := readLimited(path)
	if err != nil {
		return File{}, err
	}
	content = bytes.TrimSpace(content)
	if len(content) == 0 {
		return File{}, fmt.Errorf("%s: the model file is empty; %s", path, remedy)
	}
	f := File{path: path}
	err = json.Unmarshal(content, &f)
	syntax, isSyntax := errors.AsType[*json.SyntaxError](err)
	isBrokenObject := isSyntax && content[0] == '{' // Anything else that fails to parse was never a model.
	switch {
	case isBrokenObject && syntax.Offset >= int64(len(content)):
		return File{}, fmt.Errorf("%s: the model file is truncated after %d bytes; %s", path, len(content), remedy)
	case isBrokenObject:
		return File{}, f.damaged(fmt.Errorf("at byte %d: %w", syntax.Offset, err))
	case f.Format != formatName:
		return File{}, fmt.Errorf("%s: not a neurofit model file; make one with `neurofit fit`", path)
	case f.Version > formatVersion:
		return File{}, fmt.Errorf("%s: format version %d is newer than this neurofit reads (%d); upgrade neurofit",
			path, f.Version, formatVersion)
	case err != nil:
		return File{}, f.damaged(err)
	case f.Version < 1 || f.Method == "" || len(f.Model) == 0 || string(f.Model) == "null":
		return File{}, f.damaged(errors.New("it lacks its version, method or model"))
	}
	return f, nil
}

func (f File) damaged(cause error) error {
	return fmt.Errorf("%s: the model file is damaged (%w); %s", f.path, cause, remedy)
}

// readLimited reads an ordinary file of a size that a model could have.
func readLimited(path string) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fmt.Errorf("cannot open the model: %w", err)
	}
	if !info.Mode().IsRegular() || info.Size() > maxFileSize {
		const megabytes = maxFileSize >> 20
		return nil, fmt.Errorf("%s: not a model file, which is an ordinary file of at most %d MB", path, megabytes)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot open the model: %w", err)
	}
	defer file.Close()
	return textfile.ReadAll(file, textfile.UTF8)
}
